package auth

import (
	"context"
	"io"
	"math"
	"net/http"
	"time"

	"github.com/hashicorp/go-retryablehttp"
)

// newLoop returns the go-retryablehttp client that drives every call.
//
// It is given only a stand-in request whose body is the call, and its transport makes the real attempt.
// So signing happens beneath it, after its wait, and it has no body to copy, no URL
// to log, no redirect to follow, no last reply to drop and no idle connections to close.
func newLoop() *retryablehttp.Client {
	return &retryablehttp.Client{
		HTTPClient: &http.Client{Transport: attempter{}},
		RetryMax:   math.MaxInt, // the call does the counting
		CheckRetry: func(_ context.Context, resp *http.Response, err error) (bool, error) {
			return err == nil && resp.Body.(*call).again, err
		},
		Backoff: func(_, _ time.Duration, _ int, resp *http.Response) time.Duration {
			return resp.Body.(*call).wait
		},
	}
}

// run makes attempts until the call is decided or its context ends.
func (c *call) run() {
	standIn := http.Request{URL: c.doer.base, Header: noHeader, Body: c}
	c.standIn.Request = standIn.WithContext(c.req.Context())
	if _, err := c.doer.loop.Do(&c.standIn); err != nil { //nolint:bodyclose // the body is the call itself
		c.err.Err = err // the context ended during a wait
	}
}

var noHeader = http.Header{}

type attempter struct{}

func (attempter) RoundTrip(standIn *http.Request) (*http.Response, error) {
	c := standIn.Body.(*call)
	c.try()
	c.verdict = http.Response{StatusCode: http.StatusOK, Body: c}
	return &c.verdict, nil
}

func (*call) Read([]byte) (int, error) { return 0, io.EOF }
func (*call) Close() error             { return nil }
