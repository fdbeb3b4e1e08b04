package explain

import (
	"cmp"
	"fmt"
	"iter"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/countersign/countersign/auth"
)

var timeFormats = []auth.TimeFormat{
	auth.UnixSeconds, auth.UnixMillis, auth.UnixMicros, auth.RFC3339Millis, auth.RFC3339Seconds, auth.DateTimeUTC, auth.HTTPDate,
}

func plausible(t time.Time) bool { return t.Year() >= 1980 && t.Year() <= 3000 }

// A stamp is the timestamp that was sent, in whichever format.
type stamp struct {
	time.Time
	tick  time.Duration          // of its last digit
	write func(time.Time) string // in the same format
}

var isoTime = regexp.MustCompile(`^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-]\d\d:?\d\d)?$`)

func readStamp(text string) (stamp, bool) {
	if m := isoTime.FindStringSubmatch(text); m != nil {
		// The zone is only carried over, so that it need not be understood.
		layout, tick := "2006-01-02T15:04:05", time.Second
		if m[1] != "" {
			layout += "." + strings.Repeat("0", len(m[1])-1)
		}
		for range max(0, len(m[1])-1) {
			tick /= 10
		}
		t, err := time.Parse(layout, strings.TrimSuffix(text, m[2]))
		return stamp{t, tick, func(t time.Time) string { return t.Format(layout) + m[2] }}, err == nil
	}
	for format, tick := range map[auth.TimeFormat]time.Duration{
		auth.UnixSeconds: time.Second, auth.UnixMillis: time.Millisecond, auth.UnixMicros: time.Microsecond, auth.HTTPDate: time.Second,
	} {
		if t, err := format.Parse(text); err == nil && plausible(t) { // which holds for one at most
			return stamp{t.UTC(), tick, func(t time.Time) string { return string(format.Append(nil, t)) }}, true
		}
	}
	return stamp{}, false
}

// signedAt returns the mistake of signing text for the timestamp.
func (s *subject) signedAt(f auth.Field, finding Finding, text string, r rank) mistake {
	return mistake{finding, func(w *signing) { w.Timestamp = text; s.resend(w, f, s.right.Timestamp, text) }, r}
}

// readTwice yields the timestamps from nearest to farthest ticks before and after the one that was sent.
func (s *subject) readTwice(sent stamp, nearest, farthest int, r rank) iter.Seq[mistake] {
	f := s.field(auth.PartTime)
	return func(yield func(mistake) bool) {
		for ticks := nearest; ticks <= farthest; ticks++ {
			off := time.Duration(ticks) * sent.tick
			for _, side := range []struct {
				name string
				at   time.Time
			}{{"before", sent.Add(-off)}, {"after", sent.Add(off)}} {
				text := sent.write(side.at)
				detail := "The timestamp was signed as " + text + ", " + off.String() + " " + side.name + " the one that was sent."
				if !yield(s.signedAt(f, Finding{TimestampMismatch, detail, "Read the clock once, and sign and send that one value."}, text, r)) {
					return
				}
			}
		}
	}
}

// nearTicks is how far apart two readings of the clock may be where another mistake was made too.
const nearTicks = 3

func (s *subject) timeMistakes() []mistake {
	sent, ok := readStamp(s.right.Timestamp)
	if !ok {
		return nil
	}
	var all []mistake
	for m := range s.readTwice(sent, 1, nearTicks, common) {
		all = append(all, m)
	}
	for _, format := range timeFormats {
		all = append(all, s.otherUnit(s.field(auth.PartTime), string(format.Append(nil, sent.Time)), common))
	}
	return all
}

func (s *subject) otherUnit(f auth.Field, text string, r rank) mistake {
	detail := "The timestamp was signed as " + text + ", which is not what was sent."
	return s.signedAt(f, Finding{TimestampUnit, detail, "Send and sign " + s.scheme.TimeFormat.String() + "."}, text, r)
}

// otherTimes yields the many timestamps that are only tried alone.
func (s *subject) otherTimes() iter.Seq[mistake] {
	return func(yield func(mistake) bool) {
		sent, ok := readStamp(s.right.Timestamp)
		if !ok {
			return
		}
		farthest := 2000
		if sent.tick == time.Second {
			farthest = 120
		}
		for m := range s.readTwice(sent, nearTicks+1, farthest, alone) {
			if !yield(m) {
				return
			}
		}
		// Seconds do not show the milliseconds that were signed.
		for f, ms := s.field(auth.PartTime), int64(1); sent.tick == time.Second && ms < 1000; ms++ {
			if !yield(s.otherUnit(f, strconv.FormatInt(sent.UnixMilli()+ms, 10), alone)) {
				return
			}
		}
	}
}

// checkTime judges the timestamp as the scheme's verifier would.
func (s *subject) checkTime() *Finding {
	f := s.field(auth.PartTime)
	if f.Name == "" {
		return nil
	}
	stamped, err := s.scheme.TimeFormat.Parse(s.right.Timestamp)
	if err != nil || !plausible(stamped) {
		return &Finding{TimestampUnit, "The time in " + f.Name + " is in the wrong unit or format.", "Send and sign " + s.scheme.TimeFormat.String() + "."}
	}
	from, until, err := s.scheme.Validity(s.right)
	if err != nil {
		return &Finding{RecvWindow, s.field(auth.PartWindow).Name + " is not a whole number.", "Send the window in milliseconds, such as 60000."}
	}
	at := cmp.Or(s.opts.Time, s.capture.SentAt, time.Now())
	if s.opts.Time.IsZero() && !s.capture.SentAt.IsZero() {
		s.note("The timestamp was judged at " + at.UTC().Format(time.RFC3339) + ", the time that the capture gives.")
		if at.Nanosecond() == 0 {
			from = from.Add(-time.Second) // a Date header drops the fraction
		}
	}
	if !at.Before(from) && !at.After(until) {
		return nil
	}
	off, side, limit := at.Sub(stamped), "before", until.Sub(stamped)
	if at.Before(from) {
		off, side, limit = -off, "after", stamped.Sub(from).Truncate(time.Millisecond)
	}
	if off > time.Minute {
		off = off.Round(time.Second)
	}
	fix := "Set the sender's clock, use UTC, and sign each attempt afresh. For an old capture, give the time at which it was sent."
	if s.scheme.Expiry > 0 {
		fix = "Send the time at which the request lapses, " + s.scheme.Expiry.String() + " ahead. " + fix
	}
	return &Finding{Clock, fmt.Sprintf("The timestamp is %s %s %s; the limit is %s.", off.Round(time.Millisecond), side, at.UTC().Format(time.RFC3339), limit), fix}
}
