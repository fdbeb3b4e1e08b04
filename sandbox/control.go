package sandbox

import (
	"encoding/json"
	"errors"
	"net/http"
	"strings"

	"github.com/countersign/countersign/sandbox/internal/standin"
)

// control serves what programs in other languages need of the Server's methods.
func (s *Server) control(w http.ResponseWriter, r *http.Request) {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /_sandbox/ledger", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(s.Ledger()) // a caller that has gone needs no answer
	})
	mux.HandleFunc("POST /_sandbox/complete/{provider}/{id}", func(w http.ResponseWriter, r *http.Request) {
		report(w, s.Complete(r.Context(), Provider(r.PathValue("provider")), r.PathValue("id")))
	})
	mux.HandleFunc("POST /_sandbox/fail/{provider}/{id}", func(w http.ResponseWriter, r *http.Request) {
		report(w, s.Fail(r.Context(), Provider(r.PathValue("provider")), r.PathValue("id")))
	})
	mux.HandleFunc("POST /_sandbox/balance/{provider}/{amount}", func(w http.ResponseWriter, r *http.Request) {
		report(w, s.SetBalance(Provider(r.PathValue("provider")), r.PathValue("amount")))
	})
	mux.HandleFunc("/", func(w http.ResponseWriter, _ *http.Request) {
		var served []string
		for _, svc := range s.services {
			served = append(served, strings.Join(svc.Prefixes, " ")+" ("+svc.Scheme.Name+")")
		}
		http.Error(w, "This is the countersign sandbox, a simulation. It serves "+strings.Join(served, ", ")+".", http.StatusNotFound)
	})
	mux.ServeHTTP(w, r)
}

// report answers a control request with the outcome of its method.
func report(w http.ResponseWriter, err error) {
	switch {
	case err == nil:
		w.WriteHeader(http.StatusNoContent)
	case errors.Is(err, errUnknownProvider), errors.Is(err, standin.ErrUnknownID):
		http.Error(w, err.Error(), http.StatusNotFound)
	case errors.Is(err, standin.ErrEnded):
		http.Error(w, err.Error(), http.StatusConflict)
	case errors.Is(err, errDelivery):
		http.Error(w, err.Error(), http.StatusBadGateway)
	default:
		http.Error(w, err.Error(), http.StatusBadRequest)
	}
}
