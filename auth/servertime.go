package auth

import (
	"net/http"
	"strconv"
	"strings"
	"time"
)

// dateSlack is the difference from a Date header that proves nothing: it has whole seconds, and servers cache it.
const dateSlack = 2 * time.Second

// clockError returns how far the reply's Date is ahead of the time that was signed, or zero if they agree.
// It reports false if there is nothing to compare.
func (a *attempt) clockError() (time.Duration, bool) {
	date, err := http.ParseTime(a.reply.Header.Get("Date"))
	if err != nil || a.signedAt.IsZero() {
		return 0, false
	}
	answered := a.signedAt.Add(time.Since(a.started))
	if date.After(a.signedAt.Add(-dateSlack)) && date.Before(answered.Add(dateSlack)) {
		return 0, true
	}
	const century = 100 * 365 * 24 * time.Hour // so that sums of offsets cannot overflow
	return min(max(date.Add(time.Second/2).Sub(answered), -century), century), true
}

// serverTime returns the provider's present: our corrected clock, unless the reply's Date contradicts it.
func (d *Doer) serverTime(h http.Header) time.Time {
	now := time.Now().Add(time.Duration(d.skew.Load()))
	if date, err := http.ParseTime(h.Get("Date")); err == nil && now.Sub(date).Abs() > dateSlack {
		return date
	}
	return now
}

// retryAfter returns the wait that a reply asks for. Reset headers come with every reply, so they count only on a 429.
func retryAfter(h http.Header, status int, now time.Time) time.Duration {
	names := []string{"Retry-After", "RateLimit-Reset", "X-RateLimit-Reset"}
	if status != http.StatusTooManyRequests {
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
