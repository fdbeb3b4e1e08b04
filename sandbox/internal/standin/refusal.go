package standin

import "net/http"

// A Reason is why a call is refused.
type Reason int

// The reasons.
const (
	BadKey Reason = iota
	Unsigned
	BadSignature
	Stale
	Replay
	Invalid
	NotFound
	Gone
	KeyReused
	TooLarge
	RateLimited
	Broken
)

// A Refusal is a failure before it is put in a provider's format.
type Refusal struct {
	Reason  Reason
	Field   string // of an invalid request
	Message string
}

func (r *Refusal) Error() string {
	if r.Field != "" {
		return r.Field + ": " + r.Message
	}
	return r.Message
}

// status returns the HTTP status, given the provider's for an invalid request.
func (r *Refusal) status(invalid int) int {
	switch r.Reason {
	case Invalid:
		return invalid
	case NotFound:
		return http.StatusNotFound
	case Gone:
		return http.StatusGone
	case KeyReused:
		return http.StatusConflict
	case TooLarge:
		return http.StatusRequestEntityTooLarge
	case RateLimited:
		return http.StatusTooManyRequests
	case Broken:
		return http.StatusInternalServerError
	default:
		return http.StatusUnauthorized
	}
}

func invalid(field, message string) error {
	return &Refusal{Reason: Invalid, Field: field, Message: message}
}
func notFound(what string) error {
	return &Refusal{Reason: NotFound, Message: "there is no such " + what}
}
