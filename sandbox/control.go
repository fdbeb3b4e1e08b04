package sandbox

import (
	"encoding/json"
	"errors"
	"net/http"
	"strings"
)

// control serves what programs in other languages need of the Server's methods.
func (s *Server) control(w http.ResponseWriter, r *http.Request) {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /_sandbox/ledger", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(s.Ledger()) // a caller that has gone needs no answer
	})
	mux.HandleFunc("POST /_sandbox/complete/{provider}/{id}", func(w http.ResponseWriter, r *http.Request) {
		provider := Provider(r.PathValue("provider"))
		_, unknown := s.service(provider)
		switch err := s.Complete(r.Context(), provider, r.PathValue("id")); {
		case err == nil:
			w.WriteHeader(http.StatusNoContent)
		case unknown != nil, errors.Is(err, errNoSuchID):
			http.Error(w, err.Error(), http.StatusNotFound)
		default:
			http.Error(w, err.Error(), http.StatusBadGateway)
		}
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
