package rest

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/jsonx"
	"github.com/countersign/countersign/internal/payload"
)

// This file makes the two opaque parts of a journal entry: the request's hash and the saved result.
// Users have both in their databases, so every later release must read them, and compute the same hash.

// identify gives the write's entry its hash and its reference.
func (w *write) identify() (err error) {
	req := w.req
	query := slices.DeleteFunc(strings.Split(req.URL.RawQuery, "&"), func(pair string) bool {
		return strings.HasPrefix(pair, w.client.settings.Scheme.KeyParam+"=") // a credential, which may rotate
	})
	head := strings.ToUpper(req.Method) + " " + strings.TrimPrefix(req.URL.EscapedPath(), w.client.basePath) + "?" + strings.Join(query, "&") + "\n"
	if req.Body != nil && req.GetBody != nil && payload.IsMultipart(req.Header) {
		body, err := req.GetBody()
		if err != nil {
			return err
		}
		w.entry.RequestHash, err = hashForm(head, req.Header, body)
		_, _ = body.Close(), req.Body.Close() // they were only read
		if err == nil {
			req.Body, err = req.GetBody() // it may be the reader that was just read
		}
		return err
	}

	data, err := payload.Take(req, w.client.settings.Policy.MaxRequestBytes)
	if err != nil {
		return err
	}
	if req.Body = payload.New(data); payload.IsMultipart(req.Header) {
		w.entry.RequestHash, err = hashForm(head, req.Header, bytes.NewReader(data))
		return err
	}
	// The order of members, white space and escapes are the encoder's choice, and may change. Numbers stay as written.
	if plain := jsontext.Value(bytes.Clone(data)); plain.Format(jsontext.ReorderRawObjects(true)) == nil {
		data = plain
	}
	if w.entry.RequestHash = hashText(head, data); w.lookup != nil {
		w.entry.Reference = w.lookup.ID
		w.blankHash = hashText(head, bytes.ReplaceAll(data, []byte(`"`+w.lookup.ID+`"`), []byte(`""`)))
		if w.lookup.Generated {
			w.entry.RequestHash = w.blankHash
		}
	} else if field := w.client.provider.ReferenceField; field != "" {
		w.entry.Reference = jsonx.Text(data, field) // for an operator, since a raw call looks nothing up
	}
	return nil
}

// repeats reports whether the write is the one of an entry. A caller may have put the generated reference into the repeat.
func (w *write) repeats(earlier *auth.JournalEntry) bool {
	return earlier.RequestHash == w.entry.RequestHash || earlier.RequestHash == w.blankHash && earlier.Reference == w.entry.Reference
}

func hashText(head string, body []byte) string {
	sum := sha256.New()
	sum.Write([]byte(head))
	sum.Write(body)
	return hex.EncodeToString(sum.Sum(nil))
}

// hashForm hashes the parts of a multipart body, since its boundary is random.
func hashForm(head string, h http.Header, body io.Reader) (string, error) {
	_, params, _ := mime.ParseMediaType(h.Get("Content-Type")) // without a boundary, the first part fails
	var lines []byte
	for parts := multipart.NewReader(body, params["boundary"]); ; {
		sum := sha256.New()
		part, err := parts.NextRawPart()
		if err == io.EOF { //nolint:errorlint // a wrapped one means that the body ended early
			return hashText(head, lines), nil
		}
		if err == nil {
			_, err = io.Copy(sum, part)
		}
		if err != nil {
			return "", fmt.Errorf("reading the multipart body: %w", err)
		}
		lines = fmt.Appendf(lines, "%q %q %x\n", part.FormName(), part.FileName(), sum.Sum(nil))
	}
}

// A saved is a JournalEntry's Result: the provider's reply, or else what a lookup found.
type saved struct {
	Status int             `json:"status,omitempty"`
	Header http.Header     `json:"header,omitempty"`
	Body   []byte          `json:"body,omitempty"`
	Found  json.RawMessage `json:"found,omitempty"`
}

// save encodes the write's result. If it cannot, the entry is done without one.
func (w *write) save(reply *auth.Reply, found bool) []byte {
	var s saved
	var err error
	if found {
		s.Found, err = json.Marshal(w.lookup.result)
	} else {
		s = saved{Status: reply.Status, Header: reply.Header.Clone(), Body: reply.Body}
		for _, name := range []string{"Set-Cookie", "Authorization"} { // credentials of a kind
			s.Header.Del(name)
		}
	}
	data, encodingErr := json.Marshal(s)
	if err != nil || encodingErr != nil {
		return nil
	}
	return data
}

// replay gives the call the result of the earlier one.
func (w *write) replay(earlier *auth.JournalEntry, read reader) (*auth.Reply, error) {
	var s saved
	_ = json.Unmarshal(earlier.Result, &s) // what cannot be read counts as not kept
	reply := &auth.Reply{Status: s.Status, Header: s.Header, Body: s.Body, IdempotencyKey: w.entry.Key, Replayed: true}
	if reply.Header == nil {
		reply.Header = http.Header{}
	}
	failed := w.unknown(earlier, errors.New("nothing was sent: an earlier call with this key succeeded, and the journal does not have its result"))
	switch {
	case s.Status != 0 && read == nil:
		return reply, nil
	case s.Status != 0:
		return reply, read(reply)
	case w.lookup == nil:
	case s.Found != nil && json.Unmarshal(s.Found, w.lookup.result) == nil,
		earlier.Reference != "" && w.lookup.resolve(w.req.Context(), earlier.Reference, w.unknown(earlier, nil)) == nil:
		return reply, nil
	}
	failed.Accepted = true
	return reply, failed
}
