package auth

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-cleanhttp"

	"github.com/countersign/countersign/internal/payload"
)

// A Doer sends signed requests and retries those that are safe to retry. It is the HttpRequestDoer
// of any oapi-codegen client and the Transport of any http.Client, and safe for concurrent use.
//
// Every attempt is a clone, signed after any wait, with the same body bytes and
// idempotency key. No attempt is sent twice, not even by net/http.
type Doer struct {
	config       Config
	policy       Policy
	timeoutGiven bool // by the user, so that no Operation's own applies
	client       *http.Client
	transport    *transport
	http1        *transport // for a Once write with no body; nil if the user gave the transport
	jar          http.CookieJar
	pacer        *pacer
	sign         atomic.Pointer[RequestEditor]
	skew         atomic.Int64 // how far the provider's clock is ahead of ours, in nanoseconds
	budget       budget
}

// NewDoer checks config and returns its Doer.
func NewDoer(config Config) (*Doer, error) {
	config.Name = cmp.Or(config.Name, "auth")
	config.IdempotencyHeader = http.CanonicalHeaderKey(cmp.Or(config.IdempotencyHeader, "Idempotency-Key"))
	d := &Doer{config: config, policy: DefaultPolicy(), pacer: newPacer(config.Limiter), client: &http.Client{
		Transport:     attempter{},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
	if err := d.configure(); err != nil {
		return nil, fmt.Errorf("%s: %w", config.Name, err)
	}
	return d, nil
}

func (d *Doer) configure() (err error) {
	config, client := &d.config, d.config.HTTPClient
	if client == nil {
		client = &http.Client{Transport: pooledTransport()}
	}
	timeout := max(0, client.Timeout)
	if config.Policy != nil {
		if d.policy = *config.Policy; d.policy.AttemptTimeout != 0 {
			timeout = min(d.policy.AttemptTimeout, cmp.Or(timeout, d.policy.AttemptTimeout))
		}
	}
	d.timeoutGiven, d.policy.AttemptTimeout = timeout != 0, cmp.Or(timeout, DefaultPolicy().AttemptTimeout)
	switch err := d.policy.check(); {
	case err != nil:
		return err
	case config.Sign == nil:
		return errors.New("the field Config.Sign is missing")
	case !validHeader(config.IdempotencyHeader, nil):
		return errors.New("the name in Config.IdempotencyHeader has a character that HTTP does not allow")
	}
	d.SetSign(config.Sign)
	d.budget.size, d.jar = int64(d.policy.Budget), client.Jar

	servers := []string{config.BaseURL}
	for _, op := range config.Operations {
		if op.Server != "" {
			servers = append(servers, op.Server)
		}
	}
	if d.transport, err = newTransport(client.Transport, servers...); err != nil || config.HTTPClient != nil {
		return err
	}
	// A gateway ends an HTTP/2 connection every so often, and disowns the requests on their way. For one without
	// a body net/http keeps that proof to itself (see wire.unprocessed). HTTP/1.1 says so before the next is sent.
	pool := pooledTransport()
	pool.Protocols = new(http.Protocols)
	pool.Protocols.SetHTTP1(true)
	d.http1 = &transport{origins: d.transport.origins, next: pool}
	return nil
}

func pooledTransport() *http.Transport {
	const idlePerHost = 128
	pool := cleanhttp.DefaultPooledTransport()
	pool.MaxIdleConns, pool.MaxIdleConnsPerHost = 2*idlePerHost, idlePerHost
	// Without pings, every retry would wait on the one HTTP/2 connection after it has silently died.
	pool.HTTP2 = &http.HTTP2Config{SendPingTimeout: 15 * time.Second, PingTimeout: 10 * time.Second}
	return pool
}

// SetSign replaces the signing editor, to rotate credentials. A write that is already unclear keeps
// the old one for its retries, since a provider may keep idempotency keys per credential.
func (d *Doer) SetSign(sign RequestEditor) { d.sign.Store(&sign) }

// Format prints the provider's name and no credential, whatever the verb.
func (d *Doer) Format(f fmt.State, _ rune) { fmt.Fprintf(f, "auth.Doer(%s)", d.config.Name) }

// Do sends req in the retry class that Config.Operations gives it. As with an http.Client, a
// definite reply is no error, whatever its status. An unclear write, or no reply, is an *Error.
func (d *Doer) Do(req *http.Request) (*http.Response, error) {
	path := strings.TrimPrefix(req.URL.EscapedPath(), d.transport.origins[0].EscapedPath())
	reply, err := d.Send(req, d.config.Operations.Find(strings.ToUpper(cmp.Or(req.Method, http.MethodGet)), path))
	if failed, ok := errors.AsType[*Error](err); ok && (reply == nil || failed.OutcomeUnknown || failed.Err != nil) {
		return nil, err
	}
	return payload.Response(req, reply.Status, reply.Header, reply.Body), nil
}

// RoundTrip is Do. It gives signing and safe retries to any library that takes an *http.Client:
//
//	client := &http.Client{Transport: doer}
//
// Turn that library's own retries off: it would repeat a write whose outcome is unknown. Bound a call with its context
// rather than with that client's Timeout, which replaces the error with one that does not match ErrOutcomeUnknown.
func (d *Doer) RoundTrip(req *http.Request) (*http.Response, error) {
	return payload.BeforeTimeout(req, d.Do)
}

// Send sends req as op, and closes its body. Every failure is an *Error; the last reply, if one came, is returned beside it.
//
// A Keyed request without an idempotency key gets a random one. One that has a key may have been sent before, so its
// failure matches ErrOutcomeUnknown unless the provider's refusal rules that out. A multipart body with GetBody
// and a ContentLength is streamed; any other is buffered.
func (d *Doer) Send(req *http.Request, op *Operation) (*Reply, error) {
	c, err := d.newCall(req, op)
	if err != nil {
		return nil, &Error{Provider: d.config.Name, Operation: op.Name, Kind: ErrValidation, Err: err}
	}
	c.run()
	return c.end()
}
