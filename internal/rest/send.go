package rest

import (
	"bytes"
	"cmp"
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

// A reader decodes a success. It is passed on and never stored, which keeps it and its Request off the heap.
type reader = func(*auth.Reply) error

// Send makes the call. Every failure is an *auth.Error. read, unless it is nil, decodes a success.
func (c *Client) Send(ctx context.Context, r *Request, opts []CallOption, read reader) (*auth.Reply, error) {
	return c.send(ctx, r, c.urlOf(r), opts, read, nil)
}

func (c *Client) urlOf(r *Request) *url.URL {
	u := &url.URL{Scheme: c.base.Scheme, Host: c.base.Host, Path: c.basePath + r.path, RawQuery: r.rawQuery(c.provider.DropEmptyQuery)}
	if strings.Contains(u.Path, "%") {
		u.RawPath = u.Path
		u.Path, _ = url.PathUnescape(u.RawPath) // escaped here, so it cannot fail
	}
	return u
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
	body = bytes.Clone(body) // a transport may still be reading it when the caller reuses the buffer
	return c.send(ctx, &Request{Operation: c.operationAt(method, u), body: body}, u, opts, nil, nil)
}

// Do is the doer's Do, with the journal before it.
func (c *Client) Do(req *http.Request) (*http.Response, error) {
	key := req.Header.Get(c.keyHeader)
	if key == "" {
		return c.Doer.Do(req)
	}
	op := c.operationAt(strings.ToUpper(cmp.Or(req.Method, http.MethodGet)), req.URL)
	reply, err := c.sendWithKey(req.WithContext(req.Context()), op, key, nil, nil)
	if failed, ok := errors.AsType[*auth.Error](err); ok && (reply == nil || failed.OutcomeUnknown || failed.Err != nil) {
		return nil, err
	}
	return payload.Response(req, reply.Status, reply.Header, reply.Body), nil
}

// RoundTrip is Do beneath an http.Client.
func (c *Client) RoundTrip(req *http.Request) (*http.Response, error) {
	return payload.BeforeTimeout(req, c.Do)
}

func (c *Client) operationAt(method string, u *url.URL) *auth.Operation {
	return c.operations.Find(method, strings.TrimPrefix(u.EscapedPath(), c.basePath))
}

func (c *Client) send(ctx context.Context, r *Request, u *url.URL, opts []CallOption, read reader, l *lookup) (*auth.Reply, error) {
	op := r.Operation
	if r.err != nil && r.Form == nil {
		return nil, c.refuse(op, r.err)
	}
	if server := c.servers[op.Server]; server != nil {
		u.Scheme, u.Host = server.Scheme, server.Host
	}
	req := http.Request{Method: op.Method, URL: u, Header: plainHeader, Proto: "HTTP/1.1", ProtoMajor: 1, ProtoMinor: 1}
	if len(r.body) > 0 {
		req.Header, req.Body, req.ContentLength = jsonHeader, payload.New(r.body), int64(len(r.body))
	}
	// Each branch makes its own copy, so that only one which an editor may keep is put on the heap.
	if len(opts) > 0 || r.Form != nil {
		return c.sendEdited(req.WithContext(ctx), r, ApplyCallOptions(opts), read, l)
	}
	reply, _, err := c.deliver(req.WithContext(ctx), op, read, l)
	return reply, err
}

// sendEdited applies a call's options and its form to req, and sends it.
func (c *Client) sendEdited(req *http.Request, r *Request, settings *CallSettings, read reader, l *lookup) (reply *auth.Reply, err error) {
	ctx, op := req.Context(), r.Operation
	if key := settings.IdempotencyKey; key != nil {
		if err := c.provider.CheckKey(*key); err != nil {
			return nil, c.refuse(op, err)
		}
	}
	if err := c.edit(req, r, settings); err != nil {
		return nil, c.Unsent(op, settings, err)
	}
	switch key := req.Header.Get(c.keyHeader); {
	case settings.KeyIsOwn:
		reply, _, err = c.deliver(req.WithContext(payload.WithClaim(ctx, payload.Claim{Key: key, New: true})), op, read, l)
	case key != "":
		reply, err = c.sendWithKey(req, op, key, read, l)
	default:
		reply, _, err = c.deliver(req, op, read, l)
	}
	for _, dst := range settings.Replies {
		if *dst = (auth.Reply{}); reply != nil {
			*dst = *reply
		}
	}
	return reply, err
}

// deliver sends req and reads its reply. If the outcome is unknown it looks the write up, and says if that found it.
// read and l may be nil.
func (c *Client) deliver(req *http.Request, op *auth.Operation, read reader, l *lookup) (reply *auth.Reply, found bool, err error) {
	if reply, err = c.Doer.Send(req, op); err == nil && read != nil {
		err = read(reply)
	}
	if err == nil || l == nil {
		return reply, false, err
	}
	err = l.resolve(req.Context(), l.ID, err)
	return reply, err == nil, err
}

func (c *Client) edit(req *http.Request, r *Request, settings *CallSettings) error {
	if r.err != nil {
		return r.err // a file could not be read
	}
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
		req.Header.Set(c.keyHeader, *key)
	}
	for _, edit := range settings.Editors {
		if err := edit(req.Context(), req); err != nil {
			return fmt.Errorf("a request editor: %w", err)
		}
	}
	return nil
}

// CheckKey refuses an idempotency key that could not travel in a header, or that the provider would refuse.
func (p *Provider) CheckKey(key string) error {
	switch {
	case key == "", key != strings.TrimSpace(key), strings.ContainsFunc(key, func(r rune) bool { return r < ' ' || r > '~' }):
		return errors.New("the idempotency key must be printable ASCII, not empty and with no space at either end")
	case p.MaxKeyLength > 0 && (len(key) < p.MinKeyLength || len(key) > p.MaxKeyLength):
		return fmt.Errorf("the idempotency key must have %d to %d characters", p.MinKeyLength, p.MaxKeyLength)
	}
	return nil
}

// refuse is the error of a call that was not sent.
func (c *Client) refuse(op *auth.Operation, err error) *auth.Error {
	return &auth.Error{Provider: c.provider.Scheme.Name, Operation: op.Name, Kind: auth.ErrValidation, Err: err}
}

const earlierCall = "an earlier call with this key may have succeeded"

// Unsent is the error of a call that a passing cause kept from being sent, such as a missing file or a failed
// editor. Unlike a fault in the request itself, that need not have stopped an earlier call with the caller's key.
func (c *Client) Unsent(op *auth.Operation, settings *CallSettings, err error) *auth.Error {
	failed := c.refuse(op, err)
	if key := settings.IdempotencyKey; key != nil && !settings.KeyIsOwn && (op.Retry == auth.Keyed || c.journals(op)) {
		failed.OutcomeUnknown, failed.IdempotencyKey = true, *key
		failed.Err = fmt.Errorf("%w; nothing was sent, but %s", err, earlierCall)
	}
	return failed
}
