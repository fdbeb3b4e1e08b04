package auth

import (
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/countersign/countersign/internal/payload"
)

// clockError returns how far the reply's Date is ahead of the time that was signed, or zero if they agree.
// It reports false if there is nothing to compare.
func (x *exchange) clockError() (time.Duration, bool) {
	date, dated := payload.ReplyTime(x.reply.Header)
	if !dated || x.signedAt.IsZero() {
		return 0, false
	}
	answered := x.signedAt.Add(time.Since(x.started))
	if date.After(x.signedAt.Add(-payload.DateSlack)) && date.Before(answered.Add(payload.DateSlack)) {
		return 0, true
	}
	const century = 100 * 365 * 24 * time.Hour // so that sums of offsets cannot overflow
	return min(max(date.Add(time.Second/2).Sub(answered), -century), century), true
}

// serverTime returns the provider's present: our corrected clock, unless the reply's Date contradicts it.
func (d *Doer) serverTime(h http.Header) time.Time {
	now := time.Now().Add(time.Duration(d.skew.Load()))
	if date, dated := payload.ReplyTime(h); dated && now.Sub(date).Abs() > payload.DateSlack {
		return date
	}
	return now
}

// limitSpent reports whether a reply says that nothing is left of the rate limit.
func limitSpent(h http.Header) bool {
	return h.Get("Ratelimit-Remaining") == "0" || h.Get("X-Ratelimit-Remaining") == "0"
}

// retryAfter returns the wait that a reply asks for. Reset headers come with every reply, so they count only when it is limited.
func retryAfter(h http.Header, limited bool, now time.Time) time.Duration {
	names := []string{"Retry-After", "RateLimit-Reset", "X-RateLimit-Reset"}
	if !limited {
		names = names[:1]
	}
	for _, name := range names {
		if wait, ok := parseWait(h.Get(name), now); ok {
			return wait
		}
	}
	return 0
}

// parseWait reads an HTTP date, or a number that by its size is seconds to wait, Unix seconds or Unix milliseconds.
func parseWait(text string, now time.Time) (time.Duration, bool) {
	const longest = 365 * 24 * time.Hour
	text = strings.TrimSpace(text)
	until, err := http.ParseTime(text)
	if err != nil {
		if text == "" || strings.Trim(text, "0123456789.") != "" || strings.Count(text, ".") > 1 {
			return 0, false
		}
		switch n, _ := strconv.ParseFloat(text, 64); { // out of range gives +Inf
		case n >= 1e15:
			return longest, true
		case n >= 1e12:
			until = time.UnixMilli(int64(n))
		case n >= 1e9:
			until = time.UnixMilli(int64(n * 1000))
		default:
			until = now.Add(time.Duration(n * float64(time.Second)))
		}
	}
	return min(max(until.Sub(now), 0), longest), true
}
