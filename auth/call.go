package auth

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"net"
	"net/http"
	"time"

	"github.com/hashicorp/go-retryablehttp"

	"github.com/countersign/countersign/internal/payload"
)

const idempotencyHeader = "Idempotency-Key"

// A call is one request with all its attempts.
type call struct {
	doer *Doer
	op   *Operation
	req  *http.Request // the caller's, never changed
	sign RequestEditor
	key  string

	body     heldBody
	streamed bool // the body comes from req.GetBody instead

	attempts  int
	retries   int
	unsettled bool // an attempt may have been carried out
	reclocked bool
	renewed   bool
	staleConn net.Conn
	stale     int

	// The last attempt's result, and what follows it.
	reply *Reply
	err   *Error
	again bool
	wait  time.Duration

	// These save allocations.
	first   attempt
	standIn retryablehttp.Request
	verdict http.Response
}

func (c *call) prepare() (err error) {
	req := c.req
	if c.streamed = req.Body != nil && req.GetBody != nil && req.ContentLength > 0 && payload.IsMultipart(req.Header); c.streamed {
		_ = req.Body.Close() // every attempt opens its own
	} else if c.body.data, err = takeBody(req, c.doer.policy.MaxRequestBytes); err != nil {
		return err
	}
	if !c.doer.serves(req) {
		return errors.New("refusing to sign a request for another origin than the base URL's")
	}
	for name, values := range req.Header {
		if !validHeader(name, values) {
			return fmt.Errorf("the header %q has a character that HTTP does not allow", name)
		}
	}
	if c.key = req.Header.Get(idempotencyHeader); c.key == "" && c.op.Retry == Keyed {
		c.key = NewID()
	}
	return nil
}

// try makes one attempt and decides what follows it.
func (c *call) try() {
	c.again, c.wait = false, 0
	if wait, err := c.waitTurn(); err != nil {
		if c.err == nil {
			c.err = &Error{Provider: c.doer.config.Name, Operation: c.op.Name, IdempotencyKey: c.key}
		}
		c.err.Err, c.err.RetryAfter = err, wait
		return
	}
	if !c.unsettled {
		c.sign = *c.doer.sign.Load()
	}
	a := &c.first
	if c.attempts++; c.attempts > 1 {
		a = new(attempt) // a transport may still hold the last one
	}
	a.call = c
	a.send()
	c.judge(a)
	c.report(a)
}

// waitTurn waits for the limiter. With an error it returns the wait that was too long, if that is the cause.
func (c *call) waitTurn() (time.Duration, error) {
	ctx, limiter := c.req.Context(), c.doer.config.Limiter
	if limiter == nil || ctx.Err() != nil {
		return 0, ctx.Err()
	}
	left := timeLeft(ctx)
	wait, err := limiter.Reserve(ctx, max(1, c.op.Cost), left)
	switch {
	case err != nil:
		return 0, fmt.Errorf("asking the rate limiter: %w", err)
	case wait <= 0:
		return 0, nil
	case wait > left && c.unsettled:
		return wait, errors.New("the client's own rate limit allows no attempt before the deadline")
	case wait > left:
		return wait, fmt.Errorf("%w: the client's own limit allows no attempt before the deadline", ErrRateLimited)
	}
	timer := time.NewTimer(wait)
	defer timer.Stop()
	select {
	case <-ctx.Done():
	case <-timer.C:
	}
	return 0, ctx.Err()
}

func timeLeft(ctx context.Context) time.Duration {
	if deadline, ok := ctx.Deadline(); ok {
		return time.Until(deadline)
	}
	return math.MaxInt64
}

func (c *call) report(a *attempt) {
	config := &c.doer.config
	if config.OnAttempt == nil && config.Logger == nil {
		return
	}
	report := Attempt{
		Provider: config.Name, Operation: c.op.Name, Number: c.attempts, Status: a.reply.Status,
		Duration: time.Since(a.started), Retry: c.again, Wait: c.wait,
	}
	level, failure := slog.LevelDebug, slog.Attr{}
	if c.err != nil {
		snapshot := *c.err // the call may yet add a cause
		report.Err = &snapshot
		level, failure = slog.LevelWarn, slog.Any("error", report.Err)
	}
	if config.Logger != nil {
		config.Logger.LogAttrs(c.req.Context(), level, "countersign attempt",
			slog.String("provider", report.Provider), slog.String("operation", report.Operation),
			slog.Int("attempt", report.Number), slog.Int("status", report.Status), slog.Duration("duration", report.Duration),
			slog.Bool("retry", report.Retry), slog.Duration("wait", report.Wait), failure)
	}
	if config.OnAttempt != nil {
		config.OnAttempt(report)
	}
}

// validHeader refuses what net/http would refuse, so that such a write is known not to have been sent.
func validHeader(name string, values []string) bool {
	for _, c := range []byte(name) {
		if c <= ' ' || c > '~' || separators[c] {
			return false
		}
	}
	for _, value := range values {
		for _, c := range []byte(value) {
			if c < ' ' && c != '\t' || c == 0x7f {
				return false
			}
		}
	}
	return name != ""
}

var separators = [128]bool{
	'"': true, '(': true, ')': true, ',': true, '/': true, ':': true, ';': true, '<': true, '=': true,
	'>': true, '?': true, '@': true, '[': true, '\\': true, ']': true, '{': true, '}': true,
}
