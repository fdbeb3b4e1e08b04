package payload

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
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
