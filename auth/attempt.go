package auth

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"time"
)

type attemptKey struct{}

// An attempt is one signed clone of a call's request, and the context that it is signed under.
type attempt struct {
	context.Context
	call *call
	req  http.Request
	url  url.URL
	body bytes.Reader
	wire wire

	started time.Time
	signing

	unsigned bool  // the signing editor failed, so nothing was sent
	timedOut bool  // by Policy.AttemptTimeout, not the caller's deadline
	reply    Reply // its Status is zero if none came
	err      error // why no whole reply came
}

// Value lets a Signer find its seam, and OperationFrom the attempt.
func (a *attempt) Value(key any) any {
	switch key {
	case signingKey{}:
		return &a.signing
	case attemptKey{}:
		return a
	}
	return a.Context.Value(key)
}

func (a *attempt) send() {
	c := a.call
	timeout := c.doer.policy.AttemptTimeout
	if c.streamed {
		timeout += time.Duration(c.req.ContentLength>>18) * time.Second
	}
	a.started = time.Now()
	ctx, cancel := context.WithDeadline(c.req.Context(), a.started.Add(timeout))
	defer cancel()
	a.Context = ctx

	if a.err = a.sign(); a.err != nil {
		a.unsigned = true
		if a.req.Body != nil {
			_ = a.req.Body.Close() // the transport would have
		}
	} else {
		// Watched only from here on: an editor may make requests of its own, for a token.
		a.req = *a.req.WithContext(a.wire.watch(ctx, cancel))
		a.err = a.exchange()
	}
	switch {
	case a.err == nil:
	case c.req.Context().Err() != nil:
		a.err = c.req.Context().Err()
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		a.timedOut = true
		a.err = fmt.Errorf("no whole reply within the attempt's %s: %w", timeout, context.DeadlineExceeded)
	case a.wire.stoppedResend():
		a.err = errors.New("the connection or stream was closed before a reply")
	}
}

// sign clones the call's request and runs the signing editor on the clone.
func (a *attempt) sign() (err error) {
	c := a.call
	a.req, a.url = *c.req.WithContext(a), *c.req.URL
	a.req.URL, a.req.Header = &a.url, cloneHeader(c.req.Header, c.key)
	a.signing = signing{req: &a.req, offset: time.Duration(c.doer.skew.Load())}
	if c.streamed {
		if a.req.Body, err = c.req.GetBody(); err != nil {
			return err
		}
	} else {
		a.req.Body, a.req.GetBody, a.req.ContentLength = nil, nil, int64(len(c.body.data))
		a.signing.body = &c.body
		if len(c.body.data) > 0 {
			a.body.Reset(c.body.data)
			a.req.Body = io.NopCloser(&a.body)
		}
	}
	if jar := c.doer.jar; jar != nil {
		for _, cookie := range jar.Cookies(&a.url) {
			a.req.AddCookie(cookie)
		}
	}
	err = c.sign(a, &a.req)
	a.req.GetBody = nil // without it net/http cannot send the body again
	return err
}

// cloneHeader copies h, with key as its idempotency key. The values are shared, but appending to them is safe.
func cloneHeader(h http.Header, key string) http.Header {
	clone := make(http.Header, len(h)+6)
	for name, values := range h {
		clone[name] = values[:len(values):len(values)]
	}
	if key != "" {
		clone[idempotencyHeader] = []string{key}
	}
	return clone
}

func (a *attempt) exchange() error {
	d := a.call.doer
	resp, err := d.transport.RoundTrip(&a.req)
	if err != nil {
		return err
	}
	a.reply = Reply{Status: resp.StatusCode, Header: resp.Header, Attempts: a.call.attempts, IdempotencyKey: a.call.key}
	if d.jar != nil {
		d.jar.SetCookies(&a.url, resp.Cookies())
	}
	if resp.Body == nil {
		return nil
	}
	defer resp.Body.Close()
	if a.req.Method == http.MethodHead {
		return nil // its Content-Length describes a body that is not there
	}
	if a.reply.Body, err = readAtMost(resp.Body, resp.ContentLength, d.policy.MaxReplyBytes); err != nil {
		return fmt.Errorf("reading the reply: %w", err)
	}
	return nil
}
