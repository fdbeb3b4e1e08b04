package auth

import (
	"bytes"
	"crypto/tls"
	"errors"
	"net/http"
	"regexp"
	"slices"
	"strings"
)

// A proof is what one attempt shows about its write.
type proof string

const (
	succeeded proof = "succeeded"
	accepted  proof = "accepted"    // it was carried out, but the reply cannot be read
	unclear   proof = "unclear"     // it may have been carried out
	noEffect  proof = "did nothing" // this attempt did; an earlier one may have done more
	rejected  proof = "rejected"    // the provider judged the write itself, which can speak for earlier attempts too
)

// A remedy is what may help after an attempt. After an unclear one it is open only to a Safe or Keyed request.
type remedy string

const (
	none    remedy = "no"
	backOff remedy = "after a wait"
	atOnce  remedy = "at once"
	mend    remedy = "with a corrected clock or a new token"
)

// A rule is a row of the table of outcomes.
type rule struct {
	when    string
	applies func(*evidence) bool
	proof   proof
	remedy  remedy
}

// rules is the whole way from an attempt to its outcome. The first row that applies decides.
// docs/reliability.md shows the same table, and a test keeps the two alike.
var rules = []rule{
	{"signing failed for now, as when a token endpoint is down", (*evidence).unsignedForNow, noEffect, backOff},
	{"signing failed", func(e *evidence) bool { return e.unsigned }, noEffect, none},
	{"the server's certificate was refused", (*evidence).untrusted, noEffect, none},
	{"no connection was made", (*evidence).unconnected, noEffect, backOff},
	{"HTTP/2 left it unprocessed: REFUSED_STREAM, or a stream above GOAWAY's last id", (*evidence).unprocessed, noEffect, atOnce},
	{"a 2xx over the size limit that is no web page", (*evidence).oversizedSuccess, accepted, none},
	{"any other reply over the size limit", (*evidence).oversized, unclear, none},
	{"a reused connection or stream closed without a reply", (*evidence).stale, unclear, atOnce},
	{"a timeout, a cancellation, a reset or a truncated reply", func(e *evidence) bool { return e.err != nil }, unclear, backOff},
	{"a 2xx web page in reply to a write", (*evidence).maintenancePage, unclear, backOff},
	{"a 2xx that holds no error", (*evidence).success, succeeded, none},
	{"501", status(http.StatusNotImplemented), unclear, none},
	{"408, 499, any other 5xx, or \"still running\"", (*evidence).unfinished, unclear, backOff},
	{"a refusal of the nonce as already used", (*evidence).nonceRefused, unclear, backOff},
	{"an error inside a 2xx that speaks of the server's own trouble", (*evidence).troubleInSuccess, unclear, none},
	{"301, 302 or 303, which can point to a result or an error page", status(301, 302, 303), unclear, none},
	{"a gateway's page in reply to a write, such as an HTML 403, 404 or 405", (*evidence).errorPage, unclear, none},
	{"429", status(http.StatusTooManyRequests), noEffect, backOff},
	{"401 or 403, or a 400 about the timestamp", (*evidence).credentialsRefused, noEffect, mend},
	{"400, 402, 404 or 422 in the provider's own format", (*evidence).judged, rejected, none},
	{"any other refusal", func(*evidence) bool { return true }, noEffect, none},
}

// evidence is what the rules read: an attempt, and what the provider's Inspect found in its reply.
type evidence struct {
	*exchange
	write     bool
	inspected bool // the provider's format is known
	failed    bool // Inspect found a failure
	failure   Failure
	status    int // the reply's, or what the body of a 2xx claims
}

func (e *evidence) rule() *rule {
	for i := 0; ; i++ {
		if rules[i].applies(e) {
			return &rules[i]
		}
	}
}

func status(codes ...int) func(*evidence) bool {
	return func(e *evidence) bool { return slices.Contains(codes, e.status) }
}

// A signing editor's error is retried if it says that it is temporary.
type temporaryError interface {
	error
	Temporary() bool
}

func (e *evidence) unsignedForNow() bool {
	if !e.unsigned {
		return false
	}
	temporary, ok := errors.AsType[temporaryError](e.err)
	return e.timedOut || ok && temporary.Temporary()
}

func (e *evidence) unanswered() bool { return e.err != nil && e.reply.Status == 0 }

func (e *evidence) unconnected() bool { return e.unanswered() && e.wire.neverSent(e.err) }

func (e *evidence) untrusted() bool {
	_, bad := errors.AsType[*tls.CertificateVerificationError](e.err)
	return bad && e.unconnected()
}

func (e *evidence) unprocessed() bool { return e.unanswered() && e.wire.unprocessed(e.err) }

func (e *evidence) stale() bool { return e.unanswered() && !e.timedOut && e.wire.reused() }

func (e *evidence) oversized() bool { return errors.Is(e.err, ErrTooLarge) }

func (e *evidence) oversizedSuccess() bool {
	return e.oversized() && e.status/100 == 2 && !e.reply.isPage() && !strings.Contains(e.reply.Header.Get("Content-Type"), "html")
}

func (e *evidence) success() bool { return e.status/100 == 2 && !e.failed }

func (e *evidence) maintenancePage() bool { return e.write && e.status/100 == 2 && e.reply.isPage() }

func (e *evidence) unfinished() bool {
	const clientClosedRequest = 499 // a gateway's word that it gave up on a request in progress
	return e.failure.Pending || e.status >= 500 || e.status == http.StatusRequestTimeout || e.status == clientClosedRequest
}

var serverTrouble = regexp.MustCompile(`(?i)internal|server.?error|service.?unavailable|timed?.?out|upstream|unexpected.?error|exception`)

func (e *evidence) troubleInSuccess() bool {
	return e.status/100 == 2 && serverTrouble.MatchString(e.failure.Code+" "+e.failure.Message)
}

// beforeForwarding holds the statuses with which a gateway refuses a request that it has not passed on.
var beforeForwarding = []int{307, 308, 400, 401, 407, 411, 413, 414, 415, 429, 431}

// errorPage finds what a gateway may send after its upstream has timed out. nginx then serves its error
// page as a new request, and answers 404 if the file is missing, 403 if it is unreadable and 405 to a POST.
func (e *evidence) errorPage() bool {
	if !e.write || e.failure.Detail != nil || slices.Contains(beforeForwarding, e.status) {
		return false
	}
	// The page can be of any type. A 403 that is JSON or blank is how an API's own front door refuses a key.
	missing := e.status == http.StatusNotFound || e.status == http.StatusMethodNotAllowed
	return e.reply.isPage() || e.inspected && (missing || e.status == http.StatusForbidden && e.reply.isText())
}

func (e *evidence) credentialsRefused() bool {
	return e.status == http.StatusUnauthorized || e.status == http.StatusForbidden || e.status == http.StatusBadRequest && e.timeRefused()
}

var aboutTime = regexp.MustCompile(`(?i)time.?stamp|recv.?window|clock|stale|skew|request.{0,12}(expired|too old)|expires`)

// timeRefused needs more than a Date that differs from ours, since most 400s have other causes, and a Date can be wrong.
func (e *evidence) timeRefused() bool {
	off, _ := e.clockError()
	return off != 0 && (aboutTime.Match(e.reply.Body) || e.failure.Detail == nil && off.Abs() > e.signer.tolerance())
}

func (e *evidence) judged() bool {
	return e.failure.Detail != nil && slices.Contains([]int{400, 402, 404, 422}, e.status)
}

var usedAgain = regexp.MustCompile(`used|reuse|seen|duplicate|repeat|already|unique|invalid[ _]nonce`)

// nonceRefused goes by the words of a refusal, since only iEXExchanger documents a code for it.
// No nonce leaves here twice, so something on the way repeated the request, and its twin got through.
func (e *evidence) nonceRefused() bool {
	text := e.failure.Code
	if e.status == http.StatusUnauthorized || e.status == http.StatusForbidden {
		text += " " + e.failure.Message
		if e.failure.Detail == nil && !bytes.HasPrefix(bytes.TrimSpace(e.reply.Body), []byte("<")) { // HTML has nonces of its own
			text += " " + string(e.reply.Body)
		}
	}
	text = strings.ToLower(text)
	return strings.Contains(text, "replay") || strings.Contains(text, "nonce") && usedAgain.MatchString(text)
}
