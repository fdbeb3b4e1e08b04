package explain

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/explain/internal/capture"
	"github.com/countersign/countersign/internal/payload"
	"github.com/countersign/countersign/internal/redact"
)

// causeOrder is the order in which a report lists causes.
var causeOrder = []Cause{
	PathPrefix, TrailingSlash, QueryMissing, QueryOrder, QueryEncoding, QuestionMark, BodyChanged, MultipartBody, MethodCase, Separator,
	RecvWindow, UserAgent, SecretEncoding, SecretWhitespace, WrongSecret, SignatureEncoding, ChainedHMAC, MissingHeader, TimestampUnit, Clock, Unknown,
}

// A subject is one reading of the request under diagnosis.
type subject struct {
	scheme  auth.Scheme
	request *http.Request
	body    []byte
	opts    Options
	right   auth.Message // what the server signs
	noAgent bool         // the capture does not show the User-Agent
	notes   []string
}

func diagnose(scheme auth.Scheme, c *capture.Capture, opts Options) (*Report, error) {
	if _, err := scheme.Key(opts.Secret); err != nil {
		return nil, err
	}
	opts.Secret, opts.WebhookSecret, opts.APIKey = redact.Trim(opts.Secret), redact.Trim(opts.WebhookSecret), redact.Trim(opts.APIKey)
	if opts.Time.IsZero() {
		opts.Time = time.Now()
	}
	// The reading of the body that needs the fewest mistakes wins.
	doubt := func(r *Report) int {
		switch {
		case r.SignatureMatches:
			return 0
		case r.Cause == Unknown:
			return len(causeOrder)
		}
		return len(r.Causes)
	}
	var best *Report
	for _, body := range c.Bodies {
		s := &subject{scheme: scheme, request: c.Request, body: body, opts: opts, notes: slices.Clone(c.Notes)}
		s.readMessage(c.DefaultAgent != "")
		if report := s.report(); best == nil || doubt(report) < doubt(best) {
			best = report
		}
		if best.SignatureMatches {
			break
		}
	}
	return best, nil
}

func (s *subject) readMessage(defaultAgent bool) {
	var err error
	if s.right, err = s.scheme.Message(s.request, s.body); err != nil {
		s.right.BodyHash = s.header(s.scheme.FileHashHeader)
		s.notes = append(s.notes, "The capture lacks the file, so "+s.scheme.FileHashHeader+" was taken on trust.")
	}
	if s.noAgent = s.scheme.UserAgent != "" && s.right.UserAgent == ""; s.noAgent && defaultAgent {
		s.right.UserAgent = "curl/<version>"
	}
}

func (s *subject) header(name string) string { return s.request.Header.Get(name) }

func (s *subject) multipart() bool { return payload.IsMultipart(s.request.Header) }

// hashHeader names the header that repeats the signed hash, if there is one.
func (s *subject) hashHeader() string {
	if s.multipart() && s.scheme.FileHashHeader != "" {
		return s.scheme.FileHashHeader
	}
	return s.scheme.BodyHashHeader
}

// keyInRequest returns the API key that the request carries.
func (s *subject) keyInRequest() string {
	if s.scheme.KeyParam != "" {
		return s.request.URL.Query().Get(s.scheme.KeyParam)
	}
	return strings.TrimPrefix(s.header(s.scheme.KeyHeader), s.scheme.KeyPrefix)
}

func (s *subject) report() *Report {
	r := &Report{Provider: s.scheme.Name, Causes: []Cause{}, Expected: string(s.scheme.SignedBytes(s.right))}
	if r.Findings = s.missingHeaders(); len(r.Findings) == 0 {
		s.examine(r)
	}
	slices.SortStableFunc(r.Findings, func(a, b Finding) int {
		return cmp.Compare(slices.Index(causeOrder, a.Cause), slices.Index(causeOrder, b.Cause))
	})
	for _, f := range r.Findings {
		r.Causes = slices.Compact(append(r.Causes, f.Cause))
	}
	if r.Valid = len(r.Causes) == 0; !r.Valid {
		r.Cause = r.Causes[0]
	}
	if s.scheme.KeyHeader != "" && s.keyInRequest() == "" {
		s.notes = append(s.notes, "The capture has no "+s.scheme.KeyHeader+" header. It is not signed, but the server needs it.")
	}
	hide := func(text string) string {
		return redact.Secrets(text, s.opts.Secret, s.opts.WebhookSecret, s.opts.APIKey, s.keyInRequest())
	}
	r.Expected, r.Signed, r.Notes = hide(r.Expected), hide(r.Signed), s.notes
	return r
}

func (s *subject) missingHeaders() []Finding {
	findings := []Finding{}
	for _, name := range []string{s.scheme.SignatureHeader, s.scheme.TimestampHeader, s.scheme.NonceHeader, s.hashHeader()} {
		if name != "" && s.header(name) == "" {
			findings = append(findings, missing(name))
		}
	}
	return findings
}

func missing(header string) Finding {
	return Finding{MissingHeader, "The request has no " + header + " header.", "Send " + header + ", and check that no proxy drops it."}
}

func (s *subject) examine(r *Report) {
	mac, misencoded := s.readSignature()
	found, signed := s.search(mac)
	switch {
	case signed == nil && s.noAgent:
		r.Findings = append(r.Findings, missing("User-Agent"))
		return
	case signed == nil:
		detail := "No known mistake reproduces the signature."
		if mac == nil {
			detail = "The signature is not an HMAC-SHA256 in any known encoding."
		}
		r.Findings = append(r.Findings, Finding{Unknown, detail, "Check that both sides have the same secret, then compare what you sign with the expected string."})
		return
	}
	r.Signed = string(signed)
	r.Findings = append(append(r.Findings, found...), misencoded...)
	if name := s.hashHeader(); len(r.Findings) == 0 && name != "" && s.header(name) != s.right.BodyHash {
		r.Findings = append(r.Findings, s.wrongHash("The signature is over the right hash, but "+name+" holds another."))
	}
	r.SignatureMatches = len(r.Findings) == 0
	// The age of a capture says nothing about a signature that is wrong anyway.
	if late := s.checkTime(); late != nil && (r.SignatureMatches || late.Cause == TimestampUnit) {
		r.Findings = append(r.Findings, *late)
	}
}

func (s *subject) checkTime() *Finding {
	if s.scheme.TimestampHeader == "" {
		return nil
	}
	signedAt, err := s.scheme.TimeFormat.Parse(s.right.Timestamp)
	off := signedAt.Sub(s.opts.Time)
	tolerance := s.scheme.Tolerance
	if ms, err := strconv.ParseUint(s.right.Window, 10, 40); err == nil {
		tolerance = time.Duration(ms) * time.Millisecond
	} else if s.right.Window != "" {
		return &Finding{RecvWindow, s.scheme.WindowHeader + " is not a whole number.", "Send the window in milliseconds, such as 60000."}
	}
	switch {
	case err == nil && off.Abs() <= tolerance:
		return nil
	case err != nil, signedAt.Year() < 1980, signedAt.Year() > 3000:
		return &Finding{TimestampUnit, s.scheme.TimestampHeader + " is in the wrong unit or format.", "Send and sign " + s.scheme.TimeFormat.String() + "."}
	}
	direction := "before"
	if off > 0 {
		direction = "after"
	}
	return &Finding{
		Clock,
		fmt.Sprintf("The timestamp is %s %s %s; the limit is %s.", off.Abs().Round(time.Second), direction, s.opts.Time.UTC().Format(time.RFC3339), tolerance),
		"Set the sender's clock, use UTC, and sign each attempt afresh. For an old capture, give the time at which it was sent.",
	}
}
