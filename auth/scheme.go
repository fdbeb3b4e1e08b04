package auth

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/countersign/countersign/internal/payload"
)

// A Scheme defines one way of signing requests with HMAC-SHA256. Signing,
// verifying and explaining a failure all read this one definition.
//
// Name, SignatureHeader and Write are required. A header whose name is left empty is not part of the scheme.
type Scheme struct {
	// Name identifies the scheme in errors.
	Name string

	// Write writes the bytes to sign. It must depend on m alone, and not keep it.
	Write func(w *bufio.Writer, m *Message)
	// Path turns the escaped path as sent into Message.Path. Nil leaves it as it is.
	Path func(sent string) string
	// Query appends the signed form of the query as sent to dst. Nil leaves it as it is.
	Query func(dst []byte, sent string) []byte
	// HashBody asks for Message.BodyHash.
	HashBody bool
	// Multipart says what stands for a multipart/form-data body.
	Multipart MultipartRule

	// DecodeSecret turns the secret into the HMAC key. Nil uses its text.
	// An error completes the sentence "the API secret ..." and must not show the secret.
	DecodeSecret func(secret string) ([]byte, error)

	// SignatureHeader carries SignaturePrefix and then the HMAC in Encoding. A verifier does not insist on the prefix.
	SignatureHeader string
	SignaturePrefix string
	Encoding        Encoding

	// KeyHeader carries KeyPrefix and then the API key. KeyParam puts the key in the query instead, before signing.
	KeyHeader string
	KeyPrefix string
	KeyParam  string

	// TimestampHeader carries the time of signing in TimeFormat.
	// A verifier accepts it up to Tolerance before or after its own time.
	TimestampHeader string
	TimeFormat      TimeFormat
	Tolerance       time.Duration
	// WindowHeader lets a request choose its tolerance, in milliseconds. A signer sends Window in it, unless that is zero.
	WindowHeader string
	Window       time.Duration

	// NonceHeader carries a value that is used once.
	NonceHeader string
	// BodyHashHeader carries Message.BodyHash.
	BodyHashHeader string
	// FileHashHeader carries Message.BodyHash under MultipartFileHash.
	FileHashHeader string
	// UserAgent, if set, makes the User-Agent header part of the message, and is sent
	// when a request has none: net/http would add its own after signing.
	UserAgent string
}

// A MultipartRule says what a scheme signs for a multipart/form-data body.
type MultipartRule int

// The multipart rules.
const (
	MultipartWhole    MultipartRule = iota // the body's bytes, like any other body
	MultipartOmitted                       // an empty body
	MultipartFileHash                      // the first file's SHA-256 as Message.BodyHash
)

// SignedBytes returns the bytes that the scheme signs for m.
func (s Scheme) SignedBytes(m Message) []byte {
	var signed bytes.Buffer
	w := bufio.NewWriterSize(&signed, 256)
	s.Write(w, &m)
	_ = w.Flush() // a bytes.Buffer takes everything
	return signed.Bytes()
}

// SetKey puts the API key where the scheme carries it, without signing. A key already in the query stays.
func (s Scheme) SetKey(req *http.Request, key string) {
	if s.KeyHeader != "" {
		req.Header.Set(s.KeyHeader, s.KeyPrefix+key)
	}
	isKey := func(p queryPair) bool { return p.name == s.KeyParam }
	if query := req.URL.RawQuery; s.KeyParam != "" && !slices.ContainsFunc(decodeQuery(make([]queryPair, 0, 4), query), isKey) {
		separator := "&"
		if query == "" {
			separator = ""
		}
		req.URL.RawQuery = query + separator + s.KeyParam + "=" + url.QueryEscape(key)
	}
}

func (s *Scheme) check() error {
	if s.Name == "" || s.SignatureHeader == "" || s.Write == nil {
		return errors.New("auth: a Scheme needs Name, SignatureHeader and Write")
	}
	if s.Window < 0 || s.Window%time.Millisecond != 0 {
		return fmt.Errorf("%s: the receive window must be a whole, non-negative number of milliseconds", s.Name)
	}
	return nil
}

func (s *Scheme) signedPath(sent string) string {
	if sent == "" {
		sent = "/"
	}
	if s.Path == nil {
		return sent
	}
	return s.Path(sent)
}

// bodyRule says how the body of a request with these headers is signed.
func (s *Scheme) bodyRule(h http.Header) MultipartRule {
	if s.Multipart != MultipartWhole && payload.IsMultipart(h) {
		return s.Multipart
	}
	return MultipartWhole
}
