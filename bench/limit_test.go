package bench_test

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"hash"
	"net/http"
	"slices"
	"strings"
	"time"
)

// A straightSigner does only what any signer of a CX Pay request must, as directly as Go allows. It is the limit that
// auth.Signer is compared with: it is handed the body, knows one scheme, decodes no query, and serves one goroutine.
type straightSigner struct {
	mac     hash.Hash
	text    []byte
	sum     [sha256.Size]byte
	queries []string
}

func newStraightSigner(key []byte) *straightSigner {
	return &straightSigner{mac: hmac.New(sha256.New, key)}
}

func (s *straightSigner) sign(r *http.Request, body []byte) {
	text := append(append(s.text[:0], r.Method...), '\n')
	text = append(append(text, r.URL.Path...), '\n')
	s.queries = slices.AppendSeq(s.queries[:0], strings.SplitSeq(r.URL.RawQuery, "&"))
	slices.Sort(s.queries)
	for _, pair := range s.queries {
		text = append(append(text, pair...), '&')
	}
	text[len(text)-1] = '\n'

	// The standard library has a fast path for RFC 3339 alone, so the milliseconds are put in by hand.
	start, now := len(text), time.Now().UTC()
	text, milli := now.AppendFormat(text, time.RFC3339), now.Nanosecond()/1e6
	text = append(text[:len(text)-1], '.', byte('0'+milli/100), byte('0'+milli/10%10), byte('0'+milli%10), 'Z', '\n')
	var nonce [16]byte
	rand.Read(nonce[:])
	text = append(hex.AppendEncode(text, nonce[:]), '\n')
	bodyHash := sha256.Sum256(body)
	text = hex.AppendEncode(text, bodyHash[:])

	s.mac.Reset()
	s.mac.Write(text)
	s.text = base64.StdEncoding.AppendEncode(text, s.mac.Sum(s.sum[:0]))

	// One string and one slice hold all five headers.
	all := string(s.text[start:])
	values := []string{apiKey, all[:24], all[25:57], all[58:122], all[122:]}
	for i, name := range [...]string{"X-Key-Id", "X-Timestamp", "X-Nonce", "X-Body-Hash", "X-Signature"} {
		r.Header[name] = values[i : i+1 : i+1]
	}
}
