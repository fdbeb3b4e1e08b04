package auth

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-cleanhttp"
	"github.com/hashicorp/go-retryablehttp"

	"github.com/countersign/countersign/internal/route"
)

// A Doer sends signed requests and retries those that are safe to retry. It is the
// HttpRequestDoer of any oapi-codegen client, and safe for concurrent use.
//
// Every attempt is a clone, signed after any wait, with the same body bytes and
// idempotency key. No attempt is sent twice, not even by net/http.
type Doer struct {
	config    Config
	policy    Policy
	base      *url.URL
	origins   []*url.URL
	transport http.RoundTripper
	jar       http.CookieJar
	loop      *retryablehttp.Client
	sign      atomic.Pointer[RequestEditor]
	skew      atomic.Int64 // how far the provider's clock is ahead of ours, in nanoseconds
	budget    budget
}

// NewDoer checks config and returns its Doer.
func NewDoer(config Config) (*Doer, error) {
	config.Name = cmp.Or(config.Name, "auth")
	d := &Doer{config: config, policy: DefaultPolicy(), loop: newLoop()}
	if config.Policy != nil {
		d.policy = *config.Policy
	}
	if err := d.policy.check(); err != nil {
		return nil, fmt.Errorf("%s: %w", config.Name, err)
	}
	if config.Sign == nil {
		return nil, errors.New(config.Name + ": Config.Sign is missing")
	}
	d.SetSign(config.Sign)
	d.budget.size = int64(d.policy.Budget)

	servers := []string{config.BaseURL}
	for _, op := range config.Operations {
		if op.Server != "" {
			servers = append(servers, op.Server)
		}
	}
	for _, server := range servers {
		origin, err := route.ParseBase(server)
		if err != nil {
			return nil, fmt.Errorf("%s: the base URL %w", config.Name, err)
		}
		d.origins = append(d.origins, origin)
	}
	d.base = d.origins[0]

	if client := config.HTTPClient; client != nil {
		d.transport, d.jar = client.Transport, client.Jar
		if d.transport == nil {
			d.transport = http.DefaultTransport
		}
		if client.Timeout > 0 {
			d.policy.AttemptTimeout = min(d.policy.AttemptTimeout, client.Timeout)
		}
	} else {
		transport := cleanhttp.DefaultPooledTransport()
		transport.MaxIdleConns, transport.MaxIdleConnsPerHost = 2*idleConnections, idleConnections
		// Without pings, every retry would wait on the one HTTP/2 connection after it has silently died.
		transport.HTTP2 = &http.HTTP2Config{SendPingTimeout: 15 * time.Second, PingTimeout: 10 * time.Second}
		d.transport = transport
	}
	return d, nil
}

// idleConnections is how many connections to a host the default transport keeps.
const idleConnections = 128

// SetSign replaces the signing editor, to rotate credentials. A write that is already unclear keeps
// the old one for its retries, since a provider may keep idempotency keys per credential.
func (d *Doer) SetSign(sign RequestEditor) { d.sign.Store(&sign) }

// Format prints the provider's name and no credential, whatever the verb.
func (d *Doer) Format(f fmt.State, _ rune) { fmt.Fprintf(f, "auth.Doer(%s)", d.config.Name) }

// Do sends req in the retry class that Config.Operations gives it. As with an http.Client, a
// definite reply is no error, whatever its status. An unclear write, or no reply, is an *Error.
func (d *Doer) Do(req *http.Request) (*http.Response, error) {
	path := strings.TrimPrefix(req.URL.EscapedPath(), d.base.EscapedPath())
	reply, err := d.Send(req, d.config.Operations.Find(strings.ToUpper(cmp.Or(req.Method, http.MethodGet)), path))
	if failed, ok := errors.AsType[*Error](err); ok && (reply == nil || failed.OutcomeUnknown || failed.Err != nil) {
		return nil, err
	}
	return &http.Response{
		Status:        fmt.Sprintf("%d %s", reply.Status, http.StatusText(reply.Status)),
		StatusCode:    reply.Status,
		Header:        reply.Header,
		Body:          io.NopCloser(bytes.NewReader(reply.Body)),
		ContentLength: int64(len(reply.Body)),
		Request:       req,
	}, nil
}

// Send sends req as op, and closes its body. Every failure is an *Error; the last reply, if one came, is returned beside it.
//
// A Keyed request without an Idempotency-Key gets a random one. A multipart
// body with GetBody and a ContentLength is streamed; any other is buffered.
func (d *Doer) Send(req *http.Request, op *Operation) (*Reply, error) {
	c := &call{doer: d, op: op, req: req}
	if err := c.prepare(); err != nil {
		return nil, &Error{Provider: d.config.Name, Operation: op.Name, Kind: ErrValidation, Err: err}
	}
	c.run()
	if c.err != nil {
		return c.reply, c.err
	}
	return c.reply, nil
}

func (d *Doer) serves(req *http.Request) bool {
	for _, origin := range d.origins {
		if req.URL.Scheme == origin.Scheme && strings.EqualFold(req.URL.Host, origin.Host) {
			return req.Host == "" || strings.EqualFold(req.Host, origin.Host)
		}
	}
	return false
}
