package auth

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net/http"
	"reflect"
	"strings"

	"github.com/countersign/countersign/internal/payload"
)

// defaultMaxBody bounds a body that has to be held in memory.
const defaultMaxBody = 64 << 20

// readBody sets the message's Body, or its BodyHash for a file, and leaves req ready to send.
func (s *Signer) readBody(w *workspace, rule MultipartRule, req *http.Request, held *heldBody) (err error) {
	m := &w.message
	switch {
	case rule == MultipartOmitted:
	case rule == MultipartFileHash:
		if m.BodyHash = req.Header.Get(s.scheme.FileHashHeader); m.BodyHash == "" {
			m.BodyHash, err = hashUpload(req)
		}
	case held != nil:
		m.Body = held.data
	case req.Body == nil || req.Body == http.NoBody:
	case copyBody(&w.body, req):
		m.Body = w.body.Bytes()
	default:
		m.Body, err = replaceBody(req)
	}
	return err
}

// bodySum hashes the message's body, unless the sender has its hash.
func (w *workspace) bodySum(held *heldBody) []byte {
	if held != nil && len(held.data) == len(w.message.Body) {
		return held.sha256()
	}
	w.sum = sha256.Sum256(w.message.Body)
	return w.sum[:]
}

// inMemory is the type of the bodies that http.NewRequest makes of bytes and strings.
var inMemory = reflect.TypeOf(io.NopCloser(&bytes.Reader{}))

// copyBody copies an in-memory body into buf, and leaves Body untouched. It asks GetBody only if it cannot look into Body, since
// an earlier editor may have replaced Body alone. It reports false if that gives Body's own reader, or a copy of another length.
func copyBody(buf *bytes.Buffer, req *http.Request) bool {
	if req.GetBody == nil || req.ContentLength > defaultMaxBody || reflect.TypeOf(req.Body) != inMemory {
		return false
	}
	if peek(buf, req) {
		return true
	}
	body, err := req.GetBody()
	if err != nil || reflect.TypeOf(body) != inMemory || mayBeSame(body, req.Body) {
		return false // closing it could close Body
	}
	n, err := io.Copy(buf, body)
	return err == nil && n == req.ContentLength
}

// peek copies what is unread of an inMemory body, if that is the whole of its declared length.
func peek(buf *bytes.Buffer, req *http.Request) bool {
	closer := reflect.ValueOf(req.Body)
	if closer.Kind() != reflect.Struct || closer.NumField() != 1 || !closer.Field(0).CanInterface() {
		return false // io.NopCloser is not the struct round a Reader that it was
	}
	switch r := closer.Field(0).Interface().(type) {
	case *bytes.Buffer:
		buf.Write(r.Bytes())
	case *bytes.Reader:
		unread := *r
		_, _ = unread.WriteTo(buf) // a bytes.Buffer takes everything
	case *strings.Reader:
		unread := *r
		_, _ = unread.WriteTo(buf)
	}
	if buf.Len() > 0 && int64(buf.Len()) == req.ContentLength {
		return true
	}
	buf.Reset()
	return false
}

func mayBeSame(a, b io.ReadCloser) (same bool) {
	defer func() { same = recover() != nil || same }() // not every reader can be compared
	return a == b
}

// replaceBody reads the body and gives req one that can be read again. If an earlier
// attempt has drained or closed Body, the bytes come from GetBody.
func replaceBody(req *http.Request) ([]byte, error) {
	again := req.GetBody
	data, err := bufferBody(req, defaultMaxBody)
	if again == nil || req.ContentLength == 0 || errors.Is(err, ErrTooLarge) || len(data) > 0 {
		return data, err
	}
	if req.Body, err = again(); err != nil {
		return nil, fmt.Errorf("reading the request body: %w", err)
	}
	return bufferBody(req, defaultMaxBody)
}

func hashUpload(req *http.Request) (string, error) {
	if req.GetBody == nil {
		data, err := bufferBody(req, defaultMaxBody)
		if err != nil {
			return "", err
		}
		return hashFirstFile(req.Header, bytes.NewReader(data))
	}
	body, err := req.GetBody()
	if err != nil {
		return "", err
	}
	hash, err := hashFirstFile(req.Header, body)
	if _ = body.Close(); err != nil {
		return "", err
	}
	// What was just read may be Body's own reader, as under go-retryablehttp, so Body is opened anew.
	if req.Body != nil {
		_ = req.Body.Close()
	}
	req.Body, err = req.GetBody()
	return hash, err
}

// bufferBody reads the body and gives req one that can be read again.
func bufferBody(req *http.Request, limit int64) ([]byte, error) {
	data, err := payload.Take(req, limit)
	if err != nil || len(data) == 0 {
		req.Body = http.NoBody
		return nil, err
	}
	req.GetBody = func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(data)), nil }
	req.Body, req.ContentLength = io.NopCloser(bytes.NewReader(data)), int64(len(data))
	return data, nil
}
