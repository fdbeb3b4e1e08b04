package auth

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/countersign/countersign/internal/redact"
)

// A RequestEditor changes a request before it is sent. It is assignable to the RequestEditorFn of any oapi-codegen client.
type RequestEditor = func(ctx context.Context, req *http.Request) error

// A Signer signs requests under one scheme with one secret. It is safe for concurrent use.
type Signer struct {
	scheme      Scheme // with canonical header names
	key, secret string
	keyValue    string // the key header's value
	window      string
	clock       func() time.Time
	nonce       func() string
	workspaces  *sync.Pool
}

// A SignerOption configures NewSigner.
type SignerOption func(*Signer)

// WithClock replaces time.Now. Nil changes nothing.
func WithClock(now func() time.Time) SignerOption {
	return func(s *Signer) {
		if now != nil {
			s.clock = now
		}
	}
}

// WithNonce replaces the source of nonces, 128 random bits each. Nil changes nothing.
func WithNonce(next func() string) SignerOption {
	return func(s *Signer) { s.nonce = next }
}

// NewSigner checks the credentials and returns their signer. White space round
// either is dropped. With an empty key, requests are signed but no key is added.
func NewSigner(scheme Scheme, key, secret string, opts ...SignerOption) (*Signer, error) {
	if err := scheme.check(); err != nil {
		return nil, err
	}
	key, err := redact.Token(scheme.Name+": the API key", key)
	if err != nil {
		return nil, err
	}
	macKey, err := scheme.Key(secret)
	if err != nil {
		return nil, err
	}
	for _, name := range []*string{
		&scheme.SignatureHeader, &scheme.KeyHeader, &scheme.TimestampHeader, &scheme.WindowHeader,
		&scheme.NonceHeader, &scheme.BodyHashHeader, &scheme.FileHashHeader,
	} {
		*name = http.CanonicalHeaderKey(*name)
	}
	s := &Signer{scheme: scheme, key: key, secret: redact.Trim(secret), clock: time.Now}
	s.workspaces = &sync.Pool{New: func() any {
		mac := hmac.New(sha256.New, macKey)
		return &workspace{mac: mac, signed: bufio.NewWriterSize(mac, 1024)}
	}}
	if key != "" {
		s.keyValue = scheme.KeyPrefix + key
	}
	if scheme.Window > 0 {
		s.window = strconv.FormatInt(scheme.Window.Milliseconds(), 10)
	}
	for _, opt := range opts {
		opt(s)
	}
	return s, nil
}

// Format prints the scheme's name and no credential, whatever the verb.
func (s Signer) Format(f fmt.State, _ rune) { fmt.Fprintf(f, "auth.Signer(%s)", s.scheme.Name) }

// A workspace is the reusable state of one signing.
type workspace struct {
	mac     hash.Hash
	signed  *bufio.Writer // into mac
	message Message
	alone   signing // stands in when no sender lends one
	body    bytes.Buffer
	scratch [256]byte
	sum     [sha256.Size]byte
}

// Edit signs req in place with a fresh time and nonce. It is a [RequestEditor] and must be the last one to run.
//
// An editor runs once per call, so under a retrying HTTP client it would repeat its nonce: give it to a [Doer] instead.
func (s *Signer) Edit(ctx context.Context, req *http.Request) error {
	w := s.workspaces.Get().(*workspace)
	defer s.release(w)
	seam := signingOf(ctx, req, &w.alone)

	scheme, m := &s.scheme, &w.message
	if req.Header == nil {
		req.Header = http.Header{}
	}
	req.Method = strings.ToUpper(cmp.Or(req.Method, http.MethodGet))
	req.URL.ForceQuery = false
	if scheme.KeyParam != "" && s.key != "" {
		scheme.SetKey(req, s.key)
	}
	m.Method, m.Path, m.Query = req.Method, scheme.signedPath(req.URL.EscapedPath()), req.URL.RawQuery
	m.Window, m.Header = s.window, req.Header
	if scheme.UserAgent != "" {
		m.UserAgent = cmp.Or(strings.TrimSpace(req.UserAgent()), scheme.UserAgent)
	}
	rule := scheme.bodyRule(req.Header)
	if err := s.readBody(w, rule, req, seam.body); err != nil {
		return fmt.Errorf("%s: signing: %w", scheme.Name, err)
	}

	// Every new string is cut from this one allocation.
	var text strings.Builder
	scratch := w.scratch[:0]
	text.Grow(208 + len(m.Query))
	keep := func(b []byte) string {
		text.Write(b)
		return text.String()[text.Len()-len(b):]
	}
	if scheme.Query != nil && m.Query != "" {
		m.Query = keep(scheme.Query(scratch, m.Query))
	}
	if scheme.HashBody && rule != MultipartFileHash {
		m.BodyHash = keep(hex.AppendEncode(scratch, w.bodySum(seam.body)))
	}
	if scheme.TimestampHeader != "" {
		m.Timestamp = keep(scheme.TimeFormat.Append(scratch, seam.now(s.clock())))
	}
	if scheme.NonceHeader != "" && s.nonce != nil {
		m.Nonce = strings.TrimSpace(s.nonce())
	} else if scheme.NonceHeader != "" {
		m.Nonce = keep(appendNonce(scratch))
	}

	w.mac.Reset()
	scheme.Write(w.signed, m)
	_ = w.signed.Flush() // a hash takes everything
	signature := keep(scheme.Encoding.Append(append(scratch, scheme.SignaturePrefix...), w.mac.Sum(w.sum[:0])))

	s.setHeaders(req.Header, m, rule, signature)
	seam.signer = s
	return nil
}

// secrets lists what a reply or an error about req, which s has signed, must not repeat.
func (s *Signer) secrets(req *http.Request) []string {
	return []string{s.key, s.secret, req.Header.Get(s.scheme.SignatureHeader)}
}

func (s *Signer) setHeaders(h http.Header, m *Message, rule MultipartRule, signature string) {
	values := make([]string, 0, 5)
	set := func(name, value string) {
		if name != "" && value != "" {
			values = append(values, value)
			h[name] = values[len(values)-1 : len(values) : len(values)]
		}
	}
	set(s.scheme.KeyHeader, s.keyValue)
	set(s.scheme.TimestampHeader, m.Timestamp)
	set(s.scheme.NonceHeader, m.Nonce)
	set(s.scheme.BodyHashHeader, m.BodyHash)
	set(s.scheme.SignatureHeader, signature)
	set("User-Agent", m.UserAgent)
	if rule == MultipartFileHash {
		set(s.scheme.FileHashHeader, m.BodyHash)
	}
	if s.scheme.WindowHeader != "" {
		delete(h, s.scheme.WindowHeader)
		set(s.scheme.WindowHeader, m.Window)
	}
}

func (s *Signer) release(w *workspace) {
	const largestKept = 64 << 10
	w.message = Message{}
	if w.body.Reset(); w.body.Cap() <= largestKept {
		s.workspaces.Put(w)
	}
}
