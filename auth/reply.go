package auth

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/countersign/countersign/internal/payload"
)

// A Reply is a provider's answer, read whole.
type Reply struct {
	Status int
	Header http.Header
	Body   []byte
	// Attempts counts the attempts of the call, and IdempotencyKey is the key that they carried, if any.
	Attempts       int
	IdempotencyKey string
	// Mismatches lists the members that a typed method could not read into their fields. The rest of its result is good.
	Mismatches []Mismatch
	// Replayed means that the call sent nothing: an earlier one with its key had succeeded, and this is from the journal.
	Replayed bool
}

// readReply reads and closes the body of resp, and leaves an empty one in its place.
func readReply(resp *http.Response, method string, limit int64) (data []byte, err error) {
	body := resp.Body
	if resp.Body = http.NoBody; body == nil {
		return nil, nil
	}
	defer body.Close()
	if method == http.MethodHead {
		return nil, nil // its Content-Length describes a body that is not there
	}
	data, err = payload.ReadAtMost(body, resp.ContentLength, limit)

	// net/http unpacks gzip only if it added Accept-Encoding itself.
	if coding := resp.Header["Content-Encoding"]; err == nil && len(data) > 0 && len(coding) == 1 &&
		strings.TrimPrefix(strings.ToLower(coding[0]), "x-") == "gzip" {
		var unpacked io.Reader
		if unpacked, err = gzip.NewReader(bytes.NewReader(data)); err == nil {
			data, err = payload.ReadAtMost(unpacked, 0, limit)
			resp.Header.Del("Content-Encoding")
			resp.Header.Del("Content-Length")
		}
	}
	if err != nil {
		return data, fmt.Errorf("reading the reply: %w", err)
	}
	return data, nil
}

// isPage reports whether the reply is a web page, which a gateway writes and an API does not.
// The label alone does not say: PHP calls everything text/html, and nginx calls an unknown file text/plain.
func (r *Reply) isPage() bool {
	text := bytes.TrimLeft(r.Body, "\ufeff \t\r\n")
	if len(text) > 0 && (text[0] == '{' || text[0] == '[' || text[0] == '"') {
		return false
	}
	label := strings.ToLower(r.Header.Get("Content-Type"))
	if strings.Contains(label, "html") { // any markup or sentence, but not a word such as OK
		return bytes.IndexByte(text, '<') >= 0 || bytes.IndexByte(bytes.TrimSpace(text), ' ') >= 0
	}
	return bytes.HasPrefix(text, []byte("<")) && !strings.Contains(label, "xml") && !bytes.HasPrefix(text, []byte("<?xml"))
}

// isText reports whether the reply has a body that is not JSON.
func (r *Reply) isText() bool {
	text := bytes.TrimLeft(r.Body, "\ufeff \t\r\n")
	return len(text) > 0 && !json.Valid(text)
}
