package auth

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"strings"

	"github.com/countersign/countersign/internal/redact"
)

// A Message holds the parts of a request that a scheme may sign.
type Message struct {
	Method    string // in upper case
	Path      string // escaped, after Scheme.Path
	Query     string // without "?" and without a signature parameter, after Scheme.Query
	Body      []byte // empty where Scheme.Multipart leaves it out
	BodyHash  string // in lower-case hex, if Scheme.HashBody
	Timestamp string // this and the next three are as sent
	Window    string
	Nonce     string
	UserAgent string
	// Header holds the request's other headers. The scheme's own may not be in it yet.
	Header http.Header

	Host  string // as in the Host header, with any port
	Key   string // the API key
	Token string // see PartToken
	// Secret and Passphrase are the real text only while a Signer or a Verifier calls Write. [Scheme.Message] gives
	// "[redacted]" for each that the request does not show, so that the bytes of that message can be printed.
	Secret, Passphrase string `json:"-"`
}

// Format masks Secret and Passphrase, whatever the verb, so that a Write which logs its message gives neither away.
func (m Message) Format(f fmt.State, verb rune) {
	type plain Message
	m.Secret, m.Passphrase = redact.Mask, redact.Mask
	fmt.Fprintf(f, fmt.FormatString(f, verb), plain(m))
}

// part returns where m keeps p, or nil if it does not keep it as text.
func (m *Message) part(p Part) *string {
	return map[Part]*string{
		PartKey: &m.Key, PartSecret: &m.Secret, PartPassphrase: &m.Passphrase, PartToken: &m.Token, PartHost: &m.Host,
		PartTime: &m.Timestamp, PartWindow: &m.Window, PartNonce: &m.Nonce, PartBodyHash: &m.BodyHash,
	}[p]
}

// Message reads the signed parts of a request that is already signed, on either side of the wire.
// With an error it returns the parts that it could read.
func (s Scheme) Message(r *http.Request, body []byte) (Message, error) {
	s, fields := s.prepared()
	m, _, err := s.read(fields, r, body)
	return m, err
}

// read also returns the parts that the fields carry, if there are fields.
func (s *Scheme) read(fields fieldSet, r *http.Request, body []byte) (m Message, values partValues, err error) {
	path := r.URL.EscapedPath()
	if strings.HasPrefix(r.RequestURI, "/") {
		path, _, _ = strings.Cut(r.RequestURI, "?") // as it arrived, whatever a router has made of the URL
	}
	m = Message{
		Method: strings.ToUpper(r.Method), Host: hostOf(r), Path: s.signedPath(path), Query: r.URL.RawQuery,
		UserAgent: r.UserAgent(), Header: r.Header, Secret: redact.Mask, Passphrase: redact.Mask,
	}
	if fields == nil {
		m.Key, m.Timestamp = s.keyIn(r), r.Header.Get(s.TimestampHeader)
		m.Window, m.Nonce = r.Header.Get(s.WindowHeader), r.Header.Get(s.NonceHeader)
	} else {
		values, err = fields.read(r, body)
		m.Key, m.Timestamp, m.Window, m.Nonce = values[PartKey], values[PartTime], values[PartWindow], values[PartNonce]
		m.Token, m.Passphrase = values[PartToken], cmp.Or(values[PartPassphrase], m.Passphrase)
		m.Query, body = fields.withoutSignature(r, body)
	}
	if s.Query != nil {
		m.Query = string(s.Query(nil, m.Query))
	}
	switch s.bodyRule(r.Header) {
	case MultipartFileHash:
		hash, fileErr := hashFirstFile(r.Header, bytes.NewReader(body))
		m.BodyHash = hash
		return m, values, cmp.Or(err, fileErr)
	case MultipartWhole:
		m.Body = body
	case MultipartOmitted:
	}
	if s.HashBody {
		m.BodyHash = s.bodyHash(m.Body)
	}
	return m, values, err
}

// keyIn returns the API key that r has in KeyHeader or KeyParam.
func (s *Scheme) keyIn(r *http.Request) string {
	if s.KeyParam != "" {
		key, _ := findParam(r.URL.RawQuery, s.KeyParam)
		return key
	}
	return strings.TrimPrefix(r.Header.Get(s.KeyHeader), s.KeyPrefix)
}

func hostOf(r *http.Request) string { return cmp.Or(r.Host, r.URL.Host) }

func hashFirstFile(h http.Header, body io.Reader) (string, error) {
	_, params, err := mime.ParseMediaType(h.Get("Content-Type"))
	if err != nil {
		return "", fmt.Errorf("reading the multipart Content-Type: %w", err)
	}
	parts := multipart.NewReader(body, params["boundary"])
	for {
		part, err := parts.NextRawPart()
		if err != nil {
			return "", errors.New("the multipart body has no readable file part")
		}
		if part.FileName() == "" && part.FormName() != "file" {
			continue
		}
		sum := sha256.New()
		if _, err := io.Copy(sum, part); err != nil {
			return "", fmt.Errorf("reading the multipart file: %w", err)
		}
		return hex.EncodeToString(sum.Sum(nil)), nil
	}
}

// writeLines writes the lines with LF between them.
func writeLines(w *bufio.Writer, lines ...string) {
	text := w.AvailableBuffer()
	for _, line := range lines {
		text = append(append(text, line...), '\n')
	}
	w.Write(text[:len(text)-1])
}

// writeTarget writes the path and, if there is one, "?" and the query.
func writeTarget(w *bufio.Writer, m *Message) {
	w.WriteString(m.Path)
	if m.Query != "" {
		w.WriteByte('?')
		w.WriteString(m.Query)
	}
}
