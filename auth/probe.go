package auth

import (
	"bytes"
	"net/http"
	"slices"
)

// Uses reports whether the scheme sends or signs p. A passphrase that is sent as its HMAC counts as used.
func (s Scheme) Uses(p Part) bool {
	return s.carries(p) || p == PartPassphrase && s.carries(PartSignedPassphrase) || s.Signs(p)
}

// Signs reports whether Write reads p, in a GET or in a POST. It finds out by calling Write with p changed.
// The body counts as read if its hash is. A part that is only signed within the query does not.
func (s Scheme) Signs(p Part) bool {
	return slices.ContainsFunc([]string{http.MethodGet, http.MethodPost}, func(method string) bool {
		m := Message{
			Method: method, Host: "api.example", Path: "/v1/a", Query: "b=c", Body: []byte("{}"), BodyHash: s.BodyHash([]byte("{}")),
			Key: "key", Secret: "secret", Passphrase: "passphrase", Token: "token",
			Timestamp: "1800000000", Window: "5000", Nonce: "nonce", UserAgent: "agent", Header: http.Header{},
		}
		before := s.SignedBytes(m)
		if text := m.part(p); text != nil {
			*text += "0"
		} else if p == PartBody {
			m.Body, m.BodyHash = []byte("[1]"), s.BodyHash([]byte("[1]"))
		}
		return !bytes.Equal(before, s.SignedBytes(m))
	})
}

func (s *Scheme) carries(p Part) bool {
	return slices.ContainsFunc(s.AllFields(), func(f Field) bool { return f.Carries(p) })
}
