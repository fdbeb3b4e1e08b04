package auth

import (
	"math/rand/v2"
	"net/http"
	"sync/atomic"
	"time"
)

// plan decides whether and when another attempt follows a failed one.
func (c *call) plan(a *attempt, f finding) {
	d, ctx := c.doer, c.req.Context()
	repeatable := c.op.Retry == Safe || c.op.Retry == Keyed
	if ctx.Err() != nil || f.unclear && !repeatable {
		return
	}
	if !f.unclear && (f.status == http.StatusUnauthorized || f.status == http.StatusForbidden && repeatable) {
		c.again = c.mendCredentials(a, f.status)
		return
	}
	if !f.transient || d.policy.Retries == 0 {
		return
	}
	if conn := a.wire.idleConn(); conn != nil && conn != c.staleConn && a.reply.Status == 0 && !a.timedOut && c.stale < idleConnections {
		// A whole pool can go stale at once. That is not the provider failing, so it costs no retry and no wait.
		c.staleConn, c.again = conn, true
		c.stale++
		return
	}

	wait := c.err.RetryAfter + d.policy.backoff(c.retries)
	switch {
	case c.retries >= d.policy.Retries:
	case c.err.RetryAfter > d.policy.MaxWait:
		c.err.notes = append(c.err.notes, "that is longer than the longest wait, "+d.policy.MaxWait.String())
	case wait >= timeLeft(ctx):
		c.err.notes = append(c.err.notes, "a wait of "+wait.Round(time.Millisecond).String()+" would pass the deadline")
	case !d.budget.spend():
		c.err.notes = append(c.err.notes, "the retry budget is spent")
	default:
		c.retries++
		c.again, c.wait = true, wait
	}
}

// mendCredentials corrects the clock or renews the token, once each, and reports whether it did.
// If not, it notes what is left to check.
func (c *call) mendCredentials(a *attempt, status int) bool {
	off, dated := a.clockError()
	if off != 0 {
		c.doer.skew.Store(int64(a.offset + off))
		if !c.reclocked {
			c.reclocked = true
			return true
		}
	}
	if status != http.StatusUnauthorized {
		return false
	}
	if renew := c.doer.config.Renew; renew != nil && !c.renewed && renew(&a.req) {
		c.renewed = true
		return true
	}
	note := "check the API key, the secret and the base URL's path"
	switch {
	case a.signer == nil:
		note = "the request was not signed: check the credentials, and set the API secret if a signature is required"
	case off != 0:
		note = "the provider's clock is " + off.Round(time.Second).String() + " from ours, even after a correction"
	case dated:
		note = "the clocks agree, so " + note
	}
	c.err.notes = append(c.err.notes, note)
	return false
}

func (p *Policy) backoff(retries int) time.Duration {
	ceiling := p.MinBackoff
	for ; retries > 0 && ceiling <= p.MaxBackoff/2; retries-- {
		ceiling *= 2
	}
	if retries > 0 {
		ceiling = p.MaxBackoff
	}
	return ceiling/2 + rand.N(ceiling/2+1)
}

// A budget stops retry storms: each retry takes a token and each success puts one back.
type budget struct {
	size  int64
	spent atomic.Int64
}

func (b *budget) spend() bool {
	for {
		if spent := b.spent.Load(); spent >= b.size {
			return false
		} else if b.spent.CompareAndSwap(spent, spent+1) {
			return true
		}
	}
}

func (b *budget) refund() {
	for {
		if spent := b.spent.Load(); spent == 0 || b.spent.CompareAndSwap(spent, spent-1) {
			return
		}
	}
}
