package auth

import (
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/countersign/countersign/internal/template"
)

// A Field is a header or a parameter that a scheme adds to a request.
//
// Value is a template: text with Parts in braces, such as "hmac {key}:{time}:{signature}". A signer fills it in and a
// verifier reads the parts back out. "{nonce?}" is a nonce that a verifier does not insist on, and "{{" and "}}" are
// literal braces. A Value with no part is fixed text, sent unless the request has a value of its own.
type Field struct {
	In    Place
	Name  string
	Value string
}

// A Place is where in a request a Field travels.
type Place int

// The places. Parameters are appended in the order of Scheme.Fields before signing, and the signature's after them all.
const (
	InHeader Place = iota
	InQuery
	InQueryOrForm // sent in the query; a verifier also looks in a form body
)

// A Part names a value that a scheme sends or signs.
type Part string

// The parts that a Field can carry.
const (
	PartSignature        Part = "signature"
	PartKey              Part = "key"               // the API key
	PartPassphrase       Part = "passphrase"        // see WithPassphrase
	PartSignedPassphrase Part = "signed_passphrase" // the passphrase's HMAC, in the signature's encoding
	PartToken            Part = "token"             // a credential that the caller puts on each request that has one
	PartTime             Part = "time"
	PartWindow           Part = "window" // the request's own tolerance in milliseconds, or else Scheme.Window
	PartNonce            Part = "nonce"
	PartBodyHash         Part = "body_hash"
)

// The parts that can only be signed.
const (
	PartSecret Part = "secret"
	PartHost   Part = "host"
	PartBody   Part = "body"
)

var carriedParts = []Part{
	PartSignature, PartKey, PartPassphrase, PartSignedPassphrase, PartToken, PartTime, PartWindow, PartNonce, PartBodyHash,
}

const optionalNonce = string(PartNonce) + "?"

// Carries reports whether p is in the field's value.
func (f Field) Carries(p Part) bool { return f.parse().carries(p) }

// Required reports whether a verifier refuses a request that lacks the field.
func (f Field) Required() bool { return f.parse().required() }

// Text returns the field's whole value in a request with this body, unescaped. It is empty if the field is absent.
func (f Field) Text(r *http.Request, body []byte) string {
	if f.In == InHeader {
		return strings.Trim(r.Header.Get(f.Name), " \t") // as net/http sends it
	}
	value, found := findParam(r.URL.RawQuery, f.Name)
	if !found && f.inForm(r) {
		value, _ = findParam(string(body), f.Name)
	}
	return value
}

// doubled reports whether the headers, the query or a form body has the field twice.
func (f Field) doubled(r *http.Request, body []byte) bool {
	if f.In == InHeader {
		return len(r.Header.Values(f.Name)) > 1
	}
	return repeatsParam(r.URL.RawQuery, f.Name) || f.inForm(r) && repeatsParam(string(body), f.Name)
}

func (f Field) inForm(r *http.Request) bool {
	mediaType, _, _ := strings.Cut(r.Header.Get("Content-Type"), ";")
	return f.In == InQueryOrForm && strings.EqualFold(strings.TrimSpace(mediaType), "application/x-www-form-urlencoded")
}

// set gives the field this value in req, or removes it if the value is empty.
func (f Field) set(req *http.Request, value string) {
	switch {
	case f.In != InHeader:
		req.URL.RawQuery = setParam(req.URL.RawQuery, f.Name, value)
	case value == "":
		req.Header.Del(f.Name)
	default:
		req.Header.Set(f.Name, value)
	}
}

// String returns "the header NAME" or "the parameter NAME".
func (f Field) String() string {
	if f.In == InHeader {
		return "the header " + f.Name
	}
	return "the parameter " + f.Name
}

// transportHeaders are written by net/http after signing, whatever the request says.
var transportHeaders = []string{"Host", "Content-Length", "Transfer-Encoding", "Connection", "Trailer"}

var headerName = regexp.MustCompile("^[A-Za-z0-9!#$%&'*+.^_`|~-]+$")

// Check reports what would keep the field from being sent, or from being read back.
func (f Field) Check() error {
	pieces, err := template.Parse(f.Value)
	switch {
	case f.In < InHeader || f.In > InQueryOrForm:
		return fmt.Errorf("the field %q has no known Place", f.Name)
	case f.Name == "", hasControl(f.Name), f.In == InHeader && !headerName.MatchString(f.Name):
		return fmt.Errorf("%q cannot be the name of a header or a parameter", f.Name)
	case f.In == InHeader && slices.Contains(transportHeaders, http.CanonicalHeaderKey(f.Name)):
		err = errors.New("the HTTP client sets it after signing")
	case f.Value == "", hasControl(f.Value), f.Value != strings.TrimSpace(f.Value):
		err = errors.New("the value must be one line, not empty, with no space round it")
	case err == nil:
		err = checkPieces(pieces, len(f.parse().parts) > 1)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", f, err)
	}
	return nil
}

func checkPieces(pieces []template.Piece, shared bool) error {
	for i, piece := range pieces {
		switch part := Part(piece.Text); {
		case !piece.Placeholder:
		case part == PartSecret:
			return errors.New("the secret must never be sent")
		case piece.Text != optionalNonce && !slices.Contains(carriedParts, part):
			return fmt.Errorf("{%s} is not a part that a request can carry", part)
		case i > 0 && pieces[i-1].Placeholder:
			return fmt.Errorf("{%s} and {%s} need text between them, or they cannot be told apart", pieces[i-1].Text, part)
		case shared && (part == PartToken || part == PartWindow):
			return fmt.Errorf("{%s} needs a header or parameter to itself, since the caller sets it there", part)
		}
	}
	return nil
}

// A parsedField is a Field with its template cut up.
type parsedField struct {
	Field
	parts    []Part
	gaps     []string       // gaps[i] stands before parts[i], and the last gap after them all
	optional bool           // a request may lack its nonce
	pattern  *regexp.Regexp // set by parseFields if there are several parts
}

// parse takes a malformed template, which Check refuses, for an empty one.
func (f Field) parse() *parsedField {
	parsed := &parsedField{Field: f, gaps: []string{""}}
	pieces, _ := template.Parse(f.Value)
	for _, piece := range pieces {
		if !piece.Placeholder {
			parsed.gaps[len(parsed.parts)] = piece.Text
			continue
		}
		name, optional := strings.CutSuffix(piece.Text, "?")
		parsed.parts, parsed.gaps = append(parsed.parts, Part(name)), append(parsed.gaps, "")
		parsed.optional = parsed.optional || optional
	}
	return parsed
}

func (f *parsedField) carries(parts ...Part) bool {
	return slices.ContainsFunc(f.parts, func(p Part) bool { return slices.Contains(parts, p) })
}

func (f *parsedField) required() bool {
	return f.carries(PartSignature, PartTime, PartBodyHash, PartPassphrase, PartSignedPassphrase) || f.carries(PartNonce) && !f.optional
}

// anyTime matches a time in any format, so that the colons in one are not taken for separators.
const anyTime = `\d{9,}(?:\.\d+)?|\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:?\d\d)?|\w{3}, \d\d \w{3} \d{4} [\d:]{8} GMT`

func (f *parsedField) compile() {
	pattern := "^"
	for i, part := range f.parts {
		value := ".*?"
		switch part {
		case PartTime:
			value = anyTime
		case PartSignature, PartSignedPassphrase, PartBodyHash:
			value = `[\w+/=%-]*?`
		}
		pattern += regexp.QuoteMeta(strings.ToValidUTF8(f.gaps[i], "\ufffd")) + "(" + value + ")"
	}
	f.pattern = regexp.MustCompile(pattern + regexp.QuoteMeta(strings.ToValidUTF8(f.gaps[len(f.parts)], "\ufffd")) + "$")
}

// split returns the value of each part in text, or nil if text is not of the template's form.
// The text round a lone part is not insisted on.
func (f *parsedField) split(text string) []string {
	if len(f.parts) == 1 {
		return []string{strings.TrimSuffix(strings.TrimPrefix(text, f.gaps[0]), f.gaps[1])}
	}
	if match := f.pattern.FindStringSubmatch(text); match != nil {
		return match[1:]
	}
	return nil
}

// fill returns the field's value, which is empty if its only part is.
func (f *parsedField) fill(values partValues) string {
	if len(f.parts) == 1 && values[f.parts[0]] == "" {
		return ""
	}
	text := f.gaps[0]
	for i, part := range f.parts {
		text += values[part] + f.gaps[i+1]
	}
	return text
}
