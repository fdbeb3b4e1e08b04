package rest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/payload"
	"github.com/countersign/countersign/internal/route"
)

// The doer never changes a request's headers, so calls without options share these.
var (
	plainHeader = http.Header{"Accept": {"application/json"}, "User-Agent": {"countersign"}}
	jsonHeader  = http.Header{"Accept": {"application/json"}, "User-Agent": {"countersign"}, "Content-Type": {"application/json"}}
)

// Send makes the call. Every failure is an *auth.Error. read, unless it is nil, decodes a success.
func (c *Client) Send(ctx context.Context, r *Request, opts []CallOption, read func(*auth.Reply) error) (*auth.Reply, error) {
	if r.err != nil {
		return nil, c.refuse(r.Operation, r.err)
	}
	u := &url.URL{Scheme: c.base.Scheme, Host: c.base.Host, Path: c.basePath + r.path, RawQuery: r.rawQuery(c.provider.DropEmptyQuery)}
	if strings.Contains(u.Path, "%") {
		u.RawPath = u.Path
		u.Path, _ = url.PathUnescape(u.RawPath) // escaped here, so it cannot fail
	}
	return c.send(ctx, r, u, opts, read)
}

// Call makes a raw call.
func (c *Client) Call(ctx context.Context, method, target string, body []byte, opts []CallOption) (*auth.Reply, error) {
	method = strings.ToUpper(method)
	if method == "" || strings.Trim(method, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") != "" {
		return nil, c.refuse(&auth.Operation{Name: "raw call"}, errors.New("the method must be a word such as GET or POST"))
	}
	u, err := route.Resolve(c.base, target)
	if err != nil {
		return nil, c.refuse(&auth.Operation{Name: "raw " + method}, err)
	}
	op := c.operations.Find(method, strings.TrimPrefix(u.EscapedPath(), c.basePath))
	return c.send(ctx, &Request{Operation: op, body: body}, u, opts, nil)
}

func (c *Client) send(ctx context.Context, r *Request, u *url.URL, opts []CallOption, read func(*auth.Reply) error) (*auth.Reply, error) {
	op := r.Operation
	if server := c.servers[op.Server]; server != nil {
		u.Scheme, u.Host = server.Scheme, server.Host
	}
	req := (&http.Request{Method: op.Method, URL: u, Header: plainHeader, Proto: "HTTP/1.1", ProtoMajor: 1, ProtoMinor: 1}).WithContext(ctx)
	if len(r.body) > 0 {
		req.Header, req.Body, req.ContentLength = jsonHeader, payload.New(r.body), int64(len(r.body))
	}
	if len(opts) == 0 && r.Form == nil {
		return c.deliver(req, op, read)
	}

	var settings CallSettings
	for _, opt := range opts {
		opt(&settings)
	}
	if err := c.edit(req, r, &settings); err != nil {
		return nil, c.refuse(op, err)
	}
	reply, err := c.deliver(req, op, read)
	for _, dst := range settings.Replies {
		if *dst = (auth.Reply{}); reply != nil {
			*dst = *reply
		}
	}
	return reply, err
}

func (c *Client) deliver(req *http.Request, op *auth.Operation, read func(*auth.Reply) error) (*auth.Reply, error) {
	reply, err := c.Doer.Send(req, op)
	if err == nil && read != nil {
		err = read(reply)
	}
	return reply, err
}

func (c *Client) edit(req *http.Request, r *Request, settings *CallSettings) error {
	req.Header = req.Header.Clone()
	if body := r.body; len(body) > 0 {
		req.GetBody = func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(body)), nil }
	}
	if r.Form != nil {
		r.Form.Attach(req)
	}
	if r.FileHash != "" {
		req.Header.Set(c.settings.Scheme.FileHashHeader, r.FileHash)
	}
	if key := settings.IdempotencyKey; key != nil {
		if err := c.provider.checkKey(*key); err != nil {
			return err
		}
		req.Header.Set(c.keyHeader, *key)
	}
	for _, edit := range settings.Editors {
		if err := edit(req.Context(), req); err != nil {
			return fmt.Errorf("a request editor: %w", err)
		}
	}
	return nil
}

func (p *Provider) checkKey(key string) error {
	switch {
	case key == "", key != strings.TrimSpace(key), strings.ContainsFunc(key, func(r rune) bool { return r < ' ' || r > '~' }):
		return errors.New("the idempotency key must be printable ASCII, not empty and with no space at either end")
	case p.MaxKeyLength > 0 && (len(key) < p.MinKeyLength || len(key) > p.MaxKeyLength):
		return fmt.Errorf("the idempotency key must have %d to %d characters", p.MinKeyLength, p.MaxKeyLength)
	}
	return nil
}

// refuse is the error of a call that was not sent.
func (c *Client) refuse(op *auth.Operation, err error) error {
	return &auth.Error{Provider: c.provider.Scheme.Name, Operation: op.Name, Kind: auth.ErrValidation, Err: err}
}
