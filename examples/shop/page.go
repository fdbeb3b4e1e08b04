package main

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/countersign/countersign/auth"
)

// A page answers a request with plain text.
type page func(*http.Request) (string, error)

func (p page) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	switch text, err := p(r); {
	case err == nil:
		w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		fmt.Fprintln(w, text)
	case errors.Is(err, auth.ErrOutcomeUnknown): // first, since it may match a kind as well
		http.Error(w, "make the same request again later: "+err.Error(), http.StatusServiceUnavailable)
	case errors.Is(err, auth.ErrValidation):
		http.Error(w, err.Error(), http.StatusBadRequest)
	case errors.Is(err, auth.ErrNotFound):
		http.Error(w, err.Error(), http.StatusNotFound)
	case errors.Is(err, auth.ErrConflict):
		http.Error(w, err.Error(), http.StatusConflict)
	default:
		http.Error(w, err.Error(), http.StatusInternalServerError)
	}
}
