package auth

import (
	"bytes"
	"cmp"
	"crypto/tls"
	"errors"
	"net/http"
	"regexp"
	"strings"

	"github.com/countersign/countersign/internal/redact"
)

// A finding is what a failed attempt says about its request.
type finding struct {
	status    int  // the reply's, or what the body of a 2xx claims
	unclear   bool // it may have been carried out
	settles   bool // the provider itself refused it, so no earlier attempt with the same key was carried out
	transient bool // another attempt may succeed
}

// judge turns an attempt into the call's result so far.
func (c *call) judge(a *attempt) {
	var failure *Failure
	if inspect := c.doer.config.Inspect; inspect != nil && a.err == nil {
		failure = inspect(&a.reply)
	}
	if a.reply.Status != 0 {
		c.reply = &a.reply
	}
	if a.err == nil && failure == nil && a.reply.Status/100 == 2 {
		c.err = nil
		c.doer.budget.refund()
		return
	}

	previous := c.err
	c.err = &Error{Provider: c.doer.config.Name, Operation: c.op.Name, IdempotencyKey: c.key, Attempts: c.attempts}
	var f finding
	if a.err != nil {
		f = c.judgeLoss(a)
	} else {
		f = c.judgeReply(a, cmp.Or(failure, &Failure{}))
	}
	if c.reply != nil {
		c.err.Status, c.err.Header, c.err.Body = c.reply.Status, c.reply.Header, c.reply.Body
	}
	if a.reply.Status == 0 && previous != nil {
		c.err.Code, c.err.Message, c.err.RequestID = previous.Code, previous.Message, previous.RequestID
	}

	if !c.op.ReadOnly {
		c.unsettled = f.unclear || c.unsettled && (!f.settles || c.op.Retry != Keyed)
	}
	c.plan(a, f)
	if c.unsettled {
		// A caller who met ErrRateLimited here might wait and send the write anew.
		c.err.OutcomeUnknown, c.err.Kind = true, nil
	}
}

// judgeLoss judges an attempt that got no whole reply.
func (c *call) judgeLoss(a *attempt) finding {
	c.err.Err = redact.Error(a.err, a.secrets()...)
	if a.unsigned {
		temporary, ok := errors.AsType[temporaryError](a.err)
		return finding{transient: a.timedOut || ok && temporary.Temporary()}
	}
	if errors.Is(a.err, ErrTooLarge) {
		c.err.Accepted = !c.op.ReadOnly && a.reply.Status/100 == 2
		return finding{unclear: true}
	}
	_, badCertificate := errors.AsType[*tls.CertificateVerificationError](a.err)
	return finding{unclear: a.reply.Status != 0 || !a.wire.neverSent(a.err), transient: !badCertificate}
}

// A signing editor's error is retried if it says that it is temporary, as when a token endpoint is down.
type temporaryError interface {
	error
	Temporary() bool
}

func (c *call) judgeReply(a *attempt, failure *Failure) finding {
	e, header, secrets := c.err, a.reply.Header, a.secrets()
	e.Code, e.Message = clip(redact.Text(failure.Code, secrets...)), clip(redact.Text(failure.Message, secrets...))
	e.RequestID = clip(redact.Secrets(cmp.Or(failure.RequestID, header.Get("X-Request-Id"), header.Get("X-Correlation-Id")), secrets...))
	e.Detail = failure.Detail

	f := finding{status: a.reply.Status}
	if f.status/100 == 2 && failure.Status >= 400 {
		f.status = failure.Status
	}
	e.Kind = kindOf(f.status)
	switch status := f.status; {
	case failure.Pending, status >= 500, status == http.StatusRequestTimeout:
		f.unclear, f.transient = true, status != http.StatusNotImplemented
	case refusesNonce(status, failure, a.reply.Body):
		// No nonce leaves here twice, so something on the way repeated the request, and its twin got through.
		f.unclear, f.transient = true, true
	case status == http.StatusTooManyRequests:
		f.transient = true
	case status/100 == 3:
		// These two are how a server points to the result of what it has done.
		f.unclear = status == http.StatusFound || status == http.StatusSeeOther
		e.notes = append(e.notes, "redirects are never followed: check the base URL")
	case status == http.StatusBadRequest, status == http.StatusPaymentRequired,
		status == http.StatusNotFound, status == http.StatusUnprocessableEntity:
		f.settles = failure.Detail != nil
	}
	f.transient = f.transient && !failure.Final
	e.RetryAfter = retryAfter(header, f.status, c.doer.serverTime(header))
	return f
}

var usedAgain = regexp.MustCompile(`used|reuse|seen|duplicate|repeat|already|unique|invalid[ _]nonce`)

// refusesNonce goes by the words of a refusal, since only iEXExchanger documents a code for it.
func refusesNonce(status int, failure *Failure, body []byte) bool {
	text := failure.Code
	if status == http.StatusUnauthorized || status == http.StatusForbidden {
		text += " " + failure.Message
		if failure.Detail == nil && !bytes.HasPrefix(bytes.TrimSpace(body), []byte("<")) { // HTML has nonces of its own
			text += " " + string(body)
		}
	}
	text = strings.ToLower(text)
	return strings.Contains(text, "replay") || strings.Contains(text, "nonce") && usedAgain.MatchString(text)
}

// secrets lists what a server or a transport might echo.
func (a *attempt) secrets() []string {
	_, token, _ := strings.Cut(a.req.Header.Get("Authorization"), " ")
	secrets := []string{token}
	if s := a.signer; s != nil {
		secrets = append(secrets, s.secrets(&a.req)...)
	}
	if more := a.call.doer.config.Secrets; more != nil {
		secrets = append(secrets, more(a.call.body.data)...)
	}
	return secrets
}

func clip(text string) string {
	const longest = 1000
	if len(text) <= longest {
		return text
	}
	return strings.ToValidUTF8(text[:longest], "") + "..."
}
