package auth

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/countersign/countersign/internal/redact"
	"github.com/countersign/countersign/internal/route"
)

// A RequestEditor changes a request before it is sent. It is assignable to the RequestEditorFn of any oapi-codegen client.
type RequestEditor = func(ctx context.Context, req *http.Request) error

// A Signer signs requests under one scheme with one secret. It is safe for concurrent use.
type Signer struct {
	scheme      Scheme // with canonical header names
	fields      fieldSet
	needs       needs
	headers     int      // how many setHeaders sets as a rule
	fresh       []string // the headers that differ from one attempt to the next
	key, secret string
	keyValue    string // the key header's value
	passphrase  string
	signedPass  string // the passphrase's HMAC
	window      string
	clock       func() time.Time
	nonce       func() string
	workspaces  *workspaces
}

// needs says what a scheme asks of every signing.
type needs struct{ time, nonce, key, host bool }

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

// WithNonce replaces the scheme's source of nonces. Nil changes nothing.
func WithNonce(next func() string) SignerOption {
	return func(s *Signer) { s.nonce = next }
}

// WithPassphrase gives the passphrase, or whatever the provider calls the third text that it issues with a key and a secret.
func WithPassphrase(passphrase string) SignerOption {
	return func(s *Signer) { s.passphrase = passphrase }
}

// NewSigner checks the credentials and returns their signer. White space round
// either is dropped. With an empty key, requests are signed but no key is added.
func NewSigner(scheme Scheme, key, secret string, opts ...SignerOption) (*Signer, error) {
	if err := scheme.Check(); err != nil {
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
	headers := min(len(scheme.UserAgent), 1)
	for _, name := range []*string{
		&scheme.SignatureHeader, &scheme.KeyHeader, &scheme.TimestampHeader, &scheme.WindowHeader,
		&scheme.NonceHeader, &scheme.BodyHashHeader, &scheme.FileHashHeader,
	} {
		if *name = http.CanonicalHeaderKey(*name); *name != "" {
			headers++
		}
	}
	s := &Signer{headers: headers, key: key, secret: redact.Trim(secret), clock: time.Now}
	s.scheme, s.fields = scheme.prepared()
	s.needs = needs{time: scheme.carries(PartTime), nonce: scheme.carries(PartNonce)}
	if s.fields != nil {
		shared := s.fields.find(PartKey)
		s.needs.key, s.needs.host = scheme.Signs(PartKey) || shared != nil && len(shared.parts) > 1, scheme.Signs(PartHost)
	}
	for _, f := range scheme.AllFields() {
		if f.In == InHeader && f.parse().carries(PartNonce, PartTime, PartSignature) {
			s.fresh = append(s.fresh, http.CanonicalHeaderKey(f.Name))
		}
	}
	s.workspaces = newWorkspaces(scheme.newHash(), macKey)
	if key != "" {
		s.keyValue = scheme.KeyPrefix + key
	}
	if scheme.Window > 0 {
		s.window = strconv.FormatInt(scheme.Window.Milliseconds(), 10)
	}
	for _, opt := range opts {
		opt(s)
	}
	if s.nonce == nil {
		s.nonce = scheme.NewNonce
	}
	if s.passphrase, err = scheme.readPassphrase(s.passphrase, "WithPassphrase"); err != nil {
		return nil, err
	}
	s.signedPass = scheme.signPassphrase(macKey, s.passphrase)
	return s, nil
}

// Format prints the scheme's name and no credential, whatever the verb.
func (s Signer) Format(f fmt.State, _ rune) { fmt.Fprintf(f, "auth.Signer(%s)", s.scheme.Name) }

// Edit signs req in place with a fresh time and nonce. It is a [RequestEditor] and must be the last one to run.
// On its own it refuses a body of more than 64 MiB that it has to read.
//
// An editor runs once per call, so under a retrying HTTP client it would repeat its nonce: give it to a [Doer] instead.
func (s *Signer) Edit(ctx context.Context, req *http.Request) error {
	w := s.workspaces.get()
	defer s.workspaces.put(w)
	seam := signingOf(ctx, req, &w.alone)

	scheme, m := &s.scheme, &w.message
	if seam.keyHeader != "" && slices.Contains(s.fresh, seam.keyHeader) {
		return fmt.Errorf("%s: the scheme puts a new value in %s for each attempt, so it cannot be the idempotency header", scheme.Name, seam.keyHeader)
	}
	if req.Header == nil {
		req.Header = http.Header{}
	}
	if req.Method != http.MethodGet && req.Method != http.MethodPost {
		req.Method = strings.ToUpper(cmp.Or(req.Method, http.MethodGet))
	}
	req.URL.ForceQuery = false
	if scheme.KeyParam != "" && s.key != "" {
		addParam(req.URL, scheme.KeyParam, s.key)
	}
	m.Method, m.Host, m.Path = req.Method, hostOf(req), scheme.signedPath(req.URL.EscapedPath())
	m.Key, m.Secret, m.Passphrase, m.Window, m.Header = s.key, s.secret, s.passphrase, s.window, req.Header
	if m.Key == "" {
		m.Key = scheme.keyIn(req)
	}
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
	text.Grow(s.textSize(req.URL.RawQuery))
	keep := func(b []byte) string {
		text.Write(b)
		return text.String()[text.Len()-len(b):]
	}
	switch {
	case !scheme.HashBody || rule == MultipartFileHash:
	case scheme.Hash == nil:
		m.BodyHash = keep(hex.AppendEncode(scratch, w.bodySum(seam.body)))
	default:
		m.BodyHash = scheme.bodyHash(m.Body)
	}
	if s.needs.time {
		sent := seam.now(s.clock())
		if scheme.Expiry != 0 {
			sent = sent.Add(scheme.Expiry)
		}
		m.Timestamp = keep(scheme.TimeFormat.Append(scratch, sent))
	}
	if s.needs.nonce && s.nonce != nil {
		m.Nonce = strings.TrimSpace(s.nonce())
	} else if s.needs.nonce {
		m.Nonce = keep(appendNonce(scratch))
	}
	var values partValues
	if s.fields != nil {
		var err error
		if values, err = s.setFields(req, m); err != nil {
			return fmt.Errorf("%s: signing: %w", scheme.Name, err)
		}
	}
	if m.Query = req.URL.RawQuery; scheme.Query != nil && m.Query != "" {
		m.Query = keep(scheme.Query(scratch, m.Query))
	}

	signature := keep(scheme.Encoding.Append(append(scratch, scheme.SignaturePrefix...), w.sign(scheme)))

	s.setHeaders(req.Header, m, rule, signature)
	if s.fields != nil && scheme.SignatureHeader == "" {
		values[PartSignature] = signature
		f := s.fields.find(PartSignature)
		f.set(req, f.fill(values))
	}
	seam.signer = s
	return nil
}

// textSize returns the room that the new strings of one signing take under SHA-256. Any more is found as it is needed.
func (s *Signer) textSize(query string) int {
	const hexDigest, longestTime, nonce = 64, 24, 32
	size := len(s.scheme.SignaturePrefix) + hexDigest
	if s.scheme.HashBody {
		size += hexDigest
	}
	if s.needs.time {
		size += longestTime
	}
	if s.needs.nonce {
		size += nonce
	}
	if s.scheme.Query != nil {
		size += len(query) + 16 // escaping may lengthen it
	}
	return size
}

// secrets lists what a reply or an error about req, which s has signed, must not repeat.
func (s *Signer) secrets(req *http.Request) []string {
	secrets := []string{s.key, s.secret, s.passphrase, req.Header.Get(s.scheme.SignatureHeader)}
	if s.fields == nil {
		return secrets
	}
	sent, _ := s.fields.read(req, nil) // s wrote them
	for _, secret := range []string{s.passphrase, s.signedPass, sent[PartKey], sent[PartToken], sent[PartSignature]} {
		secrets = append(secrets, secret, route.Escape(secret))
	}
	return secrets
}

// tolerance returns for how long after signing a request is in time, unless it sends a window of its own.
func (s *Signer) tolerance() time.Duration {
	return cmp.Or(s.scheme.Expiry, s.scheme.Window, s.scheme.Tolerance, defaultTolerance)
}

// setFields completes m from what the caller has put on req, and sets every field but the signature's.
func (s *Signer) setFields(req *http.Request, m *Message) (partValues, error) {
	own, _ := s.fields.read(req, m.Body) // a field that cannot be read is about to be replaced
	m.Key, m.Token = cmp.Or(s.key, own[PartKey]), own[PartToken]
	if s.scheme.WindowHeader == "" {
		m.Window = cmp.Or(own[PartWindow], m.Window)
	}
	switch {
	case s.needs.key && m.Key == "":
		return nil, errors.New("the API key is missing, and this scheme cannot sign without it")
	case s.needs.host && m.Host == "":
		return nil, errors.New("the request has no host, and this scheme signs it")
	}
	values := partValues{
		PartKey: m.Key, PartPassphrase: s.passphrase, PartSignedPassphrase: s.signedPass, PartToken: m.Token,
		PartTime: m.Timestamp, PartWindow: m.Window, PartNonce: m.Nonce, PartBodyHash: m.BodyHash,
	}
	s.fields.write(req, m.Body, values)
	if s.scheme.UserAgent != "" { // a field may have set it
		m.UserAgent = cmp.Or(strings.TrimSpace(req.UserAgent()), m.UserAgent)
	}
	return values, nil
}

func (s *Signer) setHeaders(h http.Header, m *Message, rule MultipartRule, signature string) {
	values := make([]string, 0, s.headers)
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
	if set(s.scheme.WindowHeader, m.Window); s.scheme.WindowHeader != "" && m.Window == "" {
		delete(h, s.scheme.WindowHeader)
	}
}
