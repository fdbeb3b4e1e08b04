package payload

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"
)

// Response returns the answer to req whose body has been read already.
func Response(req *http.Request, status int, header http.Header, body []byte) *http.Response {
	return &http.Response{
		Status: fmt.Sprintf("%d %s", status, http.StatusText(status)), StatusCode: status,
		Proto: "HTTP/1.1", ProtoMajor: 1, ProtoMinor: 1,
		Header: header, Body: io.NopCloser(bytes.NewReader(body)), ContentLength: int64(len(body)), Request: req,
	}
}

// BeforeTimeout has do end a little before the Timeout of the http.Client above it. When that fires, the client
// replaces the error with its text, and a write of unknown outcome would read as one that did not happen.
// The body of do's response must be in memory.
func BeforeTimeout(req *http.Request, do func(*http.Request) (*http.Response, error)) (*http.Response, error) {
	deadline, bounded := req.Context().Deadline()
	if !bounded || req.Cancel == nil { //nolint:staticcheck // an http.Client with a Timeout still sets it
		return do(req)
	}
	ctx, cancel := context.WithDeadline(req.Context(), deadline.Add(-min(time.Until(deadline)/5, 2*time.Second)))
	defer cancel()
	resp, err := do(req.WithContext(ctx))
	if resp != nil {
		resp.Request = req
	}
	return resp, err
}

// DateSlack is the difference from a Date header that proves nothing: it has whole seconds, and servers cache it.
const DateSlack = 2 * time.Second

// ReplyTime returns the server's time when it replied. A reply from a cache keeps its Date, and Age says how old that is.
func ReplyTime(h http.Header) (time.Time, bool) {
	date, err := http.ParseTime(h.Get("Date"))
	age, _ := strconv.ParseUint(strings.TrimSpace(h.Get("Age")), 10, 31)
	return date.Add(time.Duration(age) * time.Second), err == nil
}

// RequestID returns the id that a reply's headers give its request, if any.
func RequestID(h http.Header) string { return cmp.Or(h.Get("X-Request-Id"), h.Get("X-Correlation-Id")) }
