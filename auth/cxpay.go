package auth

import (
	"bufio"
	"cmp"
	"fmt"
	"strings"
	"time"
)

// CXPay returns CX Pay's scheme. It signs six lines: method, path, query,
// timestamp, nonce and body hash. The key is the Base64-decoded secret.
//
// The path loses a trailing slash and any deployment stage before /v1. The query is sorted and signed decoded.
func CXPay() Scheme {
	return Scheme{
		Name: "cxpay",
		Write: func(w *bufio.Writer, m *Message) {
			writeLines(w, m.Method, m.Path, m.Query, m.Timestamp, m.Nonce, m.BodyHash)
		},
		Path:            cxPayPath,
		Query:           QuerySortedDecoded,
		HashBody:        true,
		BodyHashHeader:  "X-Body-Hash",
		DecodeSecret:    cxPaySecret,
		SignatureHeader: "X-Signature",
		Encoding:        Base64,
		KeyHeader:       "X-Key-Id",
		TimestampHeader: "X-Timestamp",
		TimeFormat:      RFC3339Millis,
		Tolerance:       5 * time.Minute,
		NonceHeader:     "X-Nonce",
	}
}

func cxPayPath(sent string) string {
	if stage := strings.Index(sent, "/v1/"); stage > 0 {
		sent = sent[stage:]
	}
	return cmp.Or(strings.TrimRight(sent, "/"), "/")
}

func cxPaySecret(secret string) ([]byte, error) {
	key, err := SecretBase64(secret)
	if err != nil {
		return nil, fmt.Errorf("%w, usually 44 characters (a whsec_ secret is for webhooks)", err)
	}
	return key, nil
}
