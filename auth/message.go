package auth

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"strings"
)

// A Message holds the parts of a request that a scheme may sign.
type Message struct {
	Method    string // in upper case
	Path      string // escaped, after Scheme.Path
	Query     string // without "?", after Scheme.Query
	Body      []byte // empty where Scheme.Multipart leaves it out
	BodyHash  string // lower-case hex SHA-256, if Scheme.HashBody
	Timestamp string // this and the rest are header values, as sent
	Window    string
	Nonce     string
	UserAgent string
	// Header holds the request's other headers. The scheme's own may not be in it yet.
	Header http.Header
}

// Message reads the signed parts of a request that is already signed, on either side of the wire.
func (s Scheme) Message(r *http.Request, body []byte) (Message, error) {
	path := r.URL.EscapedPath()
	if strings.HasPrefix(r.RequestURI, "/") {
		path, _, _ = strings.Cut(r.RequestURI, "?") // as it arrived, whatever a router has made of the URL
	}
	m := Message{
		Method:    strings.ToUpper(r.Method),
		Path:      s.signedPath(path),
		Query:     r.URL.RawQuery,
		Timestamp: r.Header.Get(s.TimestampHeader),
		Window:    r.Header.Get(s.WindowHeader),
		Nonce:     r.Header.Get(s.NonceHeader),
		UserAgent: r.UserAgent(),
		Header:    r.Header,
	}
	if s.Query != nil {
		m.Query = string(s.Query(nil, m.Query))
	}
	var err error
	switch s.bodyRule(r.Header) {
	case MultipartFileHash:
		m.BodyHash, err = hashFirstFile(r.Header, bytes.NewReader(body))
		return m, err
	case MultipartWhole:
		m.Body = body
	case MultipartOmitted:
	}
	if s.HashBody {
		sum := sha256.Sum256(m.Body)
		m.BodyHash = hex.EncodeToString(sum[:])
	}
	return m, nil
}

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
