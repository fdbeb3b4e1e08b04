package explain

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/explain/internal/capture"
	"github.com/countersign/countersign/internal/redact"
)

// causeOrder is the order in which a report lists causes.
var causeOrder = []Cause{
	PathPrefix, TrailingSlash, QueryMissing, QueryOrder, QueryEncoding, QuestionMark, BodyChanged, MultipartBody, Charset, MethodCase, Separator,
	SignedParts, RecvWindow, UserAgent, SecretEncoding, SecretWhitespace, SecretQuotes, WrongSecret, SignatureEncoding, ChainedHMAC, HMACMisuse,
	Passphrase, MissingHeader, TimestampMismatch, TimestampUnit, Clock, Unknown,
}

func diagnose(scheme *auth.Scheme, c *capture.Capture, opts Options) (*Report, error) {
	for _, credential := range []*string{&opts.Secret, &opts.WebhookSecret, &opts.APIKey, &opts.Passphrase} {
		*credential = redact.Trim(*credential)
	}
	q := &inquiry{scheme: scheme, fields: scheme.AllFields(), capture: c, opts: opts, work: &budget{left: searchBudget}, notes: slices.Clone(c.Notes)}
	var err error
	q.key, err = scheme.Key(opts.Secret)
	if _, quoted := unquoted(opts.Secret); quoted && err != nil {
		return nil, fmt.Errorf("%w; it is in quotes, which are seldom part of a secret", err)
	} else if quoted {
		q.note("The secret given to explain is in quotes, which are seldom part of a secret. docker --env-file and cmd's set keep them.")
	} else if err != nil {
		return nil, err
	}
	readings := make([]*subject, len(c.Bodies))
	for i, body := range c.Bodies {
		if readings[i], err = q.read(body); err != nil {
			return nil, err
		}
	}

	s, r := readings[0], &Report{Provider: scheme.Name}
	if r.Findings = s.missingFields(); len(r.Findings) > 0 && c.Partial {
		return nil, errors.New("the signature cannot be judged: " + c.Gap)
	} else if len(r.Findings) > 0 {
		return s.finish(r), nil
	}
	var found *match
	if len(s.digests) > 0 {
		found = search(readings)
	}
	if s.blamesAGap(found) {
		return nil, errors.New("the signature cannot be judged: " + c.Gap)
	}
	if found == nil {
		r.Findings = []Finding{s.unexplained()}
		return s.finish(r), nil
	}
	found.describe(r)
	return found.finish(r), nil
}

func (s *subject) missingFields() []Finding {
	findings := []Finding{}
	fields := s.fields
	if hash := s.hashField(); hash.Name != "" && !slices.Contains(fields, hash) {
		fields = append(slices.Clip(fields), hash)
	}
	for _, f := range fields {
		if f.Required() && f.Text(s.request, s.body) == "" {
			findings = append(findings, missing(f))
		}
	}
	if len(findings) == 0 && s.malformed != nil {
		findings = append(findings, Finding{MissingHeader, "The server cannot read the request: " + s.malformed.Error() + ".", "Send each value once, in the scheme's form."})
	}
	return findings
}

func missing(f auth.Field) Finding {
	kind := " header."
	if f.In != auth.InHeader {
		kind = " parameter."
	}
	return Finding{MissingHeader, "The request has no " + f.Name + kind, "Send " + f.Name + ", and check that no proxy drops it."}
}

// blamesAGap reports whether what the capture leaves out could be the whole reason for a wrong signature.
func (s *subject) blamesAGap(found *match) bool {
	c := s.capture
	switch {
	case c.Gap == "":
		return false
	case found != nil:
		// The body is to blame only if what was signed is known, and cannot be what was sent.
		way := found.signing(found.mistakes...)
		found.settle(way)
		changed := slices.ContainsFunc(found.mistakes, func(m *mistake) bool { return m.Cause == BodyChanged || m.Cause == Charset })
		return changed && (way.content == nil || c.SentLength > 0 && len(way.content) == c.SentLength) || found.hashDiffers() && len(found.mistakes) == 0
	case len(s.digests) == 0:
		return strings.ContainsAny(s.signature, "$%") // a variable; any other text is wrong whatever the rest is
	case c.Hidden:
		return !s.trusted && (!s.multipart() || s.scheme.Multipart != auth.MultipartOmitted) && s.signsBody()
	}
	return true
}

// signsBody reports whether another body would give another string.
func (s *subject) signsBody() bool {
	other := s.signing()
	s.bodyOf(nil)(other)
	return !slices.Equal(s.scheme.SignedBytes(other.Message), s.scheme.SignedBytes(s.right))
}

func (s *subject) unexplained() Finding {
	if s.noAgent {
		return missing(auth.Field{Name: "User-Agent"})
	}
	if s.work.cut {
		s.note("The request is so large that not every mistake was tried.")
	}
	if slices.ContainsFunc([]string{"??", "\ufffd"}, func(mark string) bool { return strings.Contains(string(s.body), mark) }) {
		s.note("The body has marks that stand for lost characters. It may have been signed as UTF-8, and then sent or saved as ASCII.")
	}
	detail := "No known mistake reproduces the signature."
	if len(s.digests) == 0 {
		detail = "The signature is not an HMAC in any known encoding."
	}
	return Finding{Unknown, detail, "Check that both sides have the same secret, then compare what you sign with the expected string."}
}

func (m *match) describe(r *Report) {
	for _, made := range m.mistakes {
		r.Findings = append(r.Findings, made.Finding)
	}
	if !m.encodes(m.signature, m.mac) {
		r.Findings = append(r.Findings, Finding{
			SignatureEncoding, "The HMAC is written as " + m.sent(m.mac).Form + ".", "Write the HMAC as " + m.scheme.Encoding.String() + ".",
		})
	}
	if len(r.Findings) == 0 && m.hashDiffers() {
		r.Findings = append(r.Findings, m.wrongClaim("The signature is over the right hash, but "+m.hashField().Name+" holds another."))
	}
	r.Signed = string(m.sign(m.masked(m.signing(m.mistakes...))).text)
	if r.SignatureMatches = len(r.Findings) == 0; r.SignatureMatches {
		r.Findings = append(r.Findings, m.checkPassphrase()...)
	}
	// The age of a capture says nothing about a signature that is wrong anyway.
	if late := m.checkTime(); late != nil && (r.SignatureMatches || late.Cause == TimestampUnit) {
		r.Findings = append(r.Findings, *late)
	}
}

// finish sums the findings up, and makes the report safe to print.
func (s *subject) finish(r *Report) *Report {
	r.Expected = string(s.sign(s.masked(s.signing())).text)
	slices.SortStableFunc(r.Findings, func(a, b Finding) int {
		return cmp.Compare(slices.Index(causeOrder, a.Cause), slices.Index(causeOrder, b.Cause))
	})
	r.Causes = []Cause{}
	for i, f := range r.Findings {
		r.Findings[i] = Finding{f.Cause, redact.Visible(s.hide(f.Detail)), redact.Visible(s.hide(f.Fix))}
		r.Causes = slices.Compact(append(r.Causes, f.Cause))
	}
	if r.Valid = len(r.Causes) == 0; !r.Valid {
		r.Cause = r.Causes[0]
	}
	if f := s.field(auth.PartKey); f.Name != "" && f.In == auth.InHeader && f.Text(s.request, s.body) == "" && !f.Required() {
		s.note("The capture has no " + f.Name + " header, which the server needs.")
	}
	for _, note := range s.notes {
		r.Notes = append(r.Notes, redact.Visible(s.hide(note)))
	}
	return r
}

func (s *subject) hide(text string) string {
	bare, _ := unquoted(s.opts.Secret)
	secrets := []string{
		s.opts.Secret, bare, s.opts.WebhookSecret, s.opts.APIKey, s.opts.Passphrase, s.right.Key, s.right.Token, s.asSent.Passphrase,
	}
	// A key parameter is masked here, where its end is known: in a signed string the body may follow it directly.
	pieces, parameter := []string{text}, s.field(auth.PartKey).Name+"="
	if s.right.Key != "" && s.field(auth.PartKey).In != auth.InHeader {
		pieces = strings.Split(text, parameter+url.QueryEscape(s.right.Key))
	}
	for i := range pieces {
		pieces[i] = redact.Secrets(pieces[i], secrets...)
	}
	return strings.Join(pieces, parameter+redact.Mask)
}
