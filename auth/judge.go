package auth

import (
	"cmp"
	"errors"
	"net/http"
	"strings"

	"github.com/countersign/countersign/internal/payload"
	"github.com/countersign/countersign/internal/redact"
)

// A doubt is a reason why a failed write may have been carried out all the same.
type doubt int

const (
	noDoubt     doubt = iota
	earlierCall       // the caller supplied the key, so it may have been sent before
	thisCall          // an attempt was unclear
)

// judge turns an attempt into the call's result so far, and decides what follows.
func (c *call) judge(x *exchange) {
	e := c.gather(x)
	c.doer.pacer.heed(c.Context, &x.reply, e.status, c.doer)
	if x.reply.Status != 0 {
		c.reply = &x.reply
	}
	rule := e.rule()
	if rule.proof == succeeded {
		c.err = nil
		c.doer.budget.refund()
		return
	}

	c.describe(e)
	switch {
	case !e.write:
	case rule.proof == unclear, rule.proof == accepted:
		c.doubt, c.err.Accepted = thisCall, rule.proof == accepted
	case rule.proof == rejected && c.op.Retry == Keyed && c.creates():
		// Had the key been used with success, the provider would have replayed that.
		c.doubt = noDoubt
	}
	c.plan(e, rule)
	c.admitDoubt()
	if x.err == nil && e.maintenancePage() {
		c.err.Kind, c.err.Err = ErrUndecodable, errors.New("the reply is a web page, not the API's")
	}
}

func (c *call) gather(x *exchange) *evidence {
	inspect := c.doer.config.Inspect
	e := &c.evidence
	*e = evidence{exchange: x, write: !c.op.ReadOnly, inspected: inspect != nil, status: x.reply.Status}
	if inspect == nil || x.err != nil {
		return e
	}
	if failure := inspect(&x.reply); failure != nil {
		e.failed, e.failure = true, *failure
		if e.status/100 == 2 && failure.Status >= 400 {
			e.status = failure.Status
		}
	}
	return e
}

// creates reports whether the write makes a new object. One that changes an existing object can be refused
// because of its own earlier attempt: a cancellation that went through and then failed leaves nothing to cancel.
func (c *call) creates() bool {
	return !strings.Contains(c.op.Path, "{") && strings.EqualFold(cmp.Or(c.op.Method, c.req.Method), http.MethodPost)
}

func (c *call) admitDoubt() {
	switch c.doubt {
	case noDoubt:
	case earlierCall:
		c.err.OutcomeUnknown = true
		c.err.notes = append(c.err.notes, "this call did nothing, but an earlier call with this key may have succeeded")
	case thisCall:
		// A caller who met ErrRateLimited here might wait and send the write anew.
		c.err.OutcomeUnknown, c.err.Kind = true, nil
	}
}

// describe makes the call's error that of this attempt. If no reply came, it keeps what the last one said.
func (c *call) describe(e *evidence) {
	previous, err, secrets := c.err, c.newError(), e.secrets(&c.draft)
	if more := c.doer.config.Secrets; more != nil {
		secrets = append(secrets, more(cmp.Or(c.body, &heldBody{}).data)...)
	}
	if c.err = err; c.reply != nil {
		err.Status, err.Header, err.Body = c.reply.Status, c.reply.Header, c.reply.Body
	}
	if e.err != nil {
		if err.Err = redact.Error(e.err, secrets...); e.reply.Status == 0 && previous != nil {
			err.Code, err.Message, err.RequestID = previous.Code, previous.Message, previous.RequestID
		}
		return
	}
	header := e.reply.Header
	err.Code, err.Message = clip(redact.Text(e.failure.Code, secrets...)), clip(redact.Text(e.failure.Message, secrets...))
	err.RequestID = clip(redact.ID(cmp.Or(e.failure.RequestID, payload.RequestID(header)), secrets...))
	err.Kind, err.Detail = kindOf(e.status), e.failure.Detail
	err.RetryAfter = retryAfter(header, e.status == http.StatusTooManyRequests, c.doer.serverTime(header))
	if e.status/100 == 3 {
		err.notes = append(err.notes, "redirects are never followed: check the base URL")
	} else if missing := e.status == http.StatusNotFound && e.reply.isPage(); missing || e.errorPage() && e.status < 500 {
		// Whoever looks a write up must not take this for "not found".
		err.Kind, err.notes = nil, append(err.notes, "the reply is not the API's own: check the base URL and any gateway")
	}
}

func clip(text string) string {
	const longest = 1000
	if len(text) <= longest {
		return text
	}
	return strings.ToValidUTF8(text[:longest], "") + "..."
}
