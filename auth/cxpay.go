package auth

import (
	"bufio"
	"cmp"
	"encoding/base64"
	"errors"
	"slices"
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
		Query:           sortedDecodedQuery,
		HashBody:        true,
		BodyHashHeader:  "X-Body-Hash",
		DecodeSecret:    decodeBase64Secret,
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

func sortedDecodedQuery(dst []byte, sent string) []byte {
	pairs := decodeQuery(make([]queryPair, 0, 4), sent)
	slices.SortFunc(pairs, func(a, b queryPair) int {
		if a.name == b.name {
			return strings.Compare(a.value, b.value)
		}
		return strings.Compare(a.name, b.name)
	})
	for i, p := range pairs {
		if i > 0 {
			dst = append(dst, '&')
		}
		dst = append(append(append(dst, p.name...), '='), p.value...)
	}
	return dst
}

func decodeBase64Secret(secret string) ([]byte, error) {
	key, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(secret, "="))
	if err != nil || len(key) == 0 {
		return nil, errors.New("must be standard Base64, usually 44 characters (a whsec_ secret is for webhooks)")
	}
	return key, nil
}
