package schemefile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/template"
)

const (
	maxFields = 32
	// These bound the work of reading the parts back out of one value.
	maxFieldBytes = 512
	maxFieldParts = 8
)

// sendable are the placeholders of a header or a parameter.
var sendable = []string{"signature", "key", "passphrase", "signed_passphrase", "token", "time", "window", "nonce", "nonce?", "body_hash"}

func (l *loader) readFields(e entry, in auth.Place) *Error {
	if _, known := queryForms[e.value.Value]; known && in == auth.InQuery {
		return mistake(e.value, "query lists the parameters to add", "Did you mean query_form?")
	}
	all, err := entries(e.value, `Signature: "{signature}", indented`)
	if err != nil {
		return err
	}
	for _, e := range all {
		if err := l.readField(e, in); err != nil {
			return err
		}
	}
	return nil
}

func (l *loader) readField(e entry, in auth.Place) *Error {
	pieces, err := e.template()
	if err != nil {
		return err
	}
	field := auth.Field{In: in, Name: e.key.Value, Value: e.value.Value}
	parts := 0
	for _, piece := range pieces {
		switch {
		case !piece.Placeholder:
		case slices.Contains(sendable, piece.Text):
			parts++
		case strings.Contains(strings.ToLower(piece.Text), "secret"):
			return mistake(e.value, "the secret must never be sent in a header or the URL", "Send {signature}; {secret} may stand in sign alone.")
		default:
			return mistake(e.value, "a header or parameter cannot hold "+quote("{"+piece.Text+"}"), suggest(piece.Text, sendable, "{%s}"))
		}
	}
	if parts > maxFieldParts || parts > 1 && len(field.Value) > maxFieldBytes {
		return mistake(e.value, fmt.Sprintf("a value with several placeholders may have up to %d of them, and %d bytes", maxFieldParts, maxFieldBytes),
			"Shorten it, or define the scheme in Go.")
	}
	if err := field.Check(); err != nil {
		return mistake(e.key, err.Error(), `Write it like Authorization: "hmac {key}:{signature}", or remove it.`)
	}
	for i, other := range l.Scheme.Fields {
		if sameName(field, other) || field.Carries(auth.PartSignature) && other.Carries(auth.PartSignature) {
			return mistake(e.key, fmt.Sprintf("%s repeats what line %d sends", field, l.fields[i].key.Line), "Remove one of the two.")
		}
	}
	if len(l.fields) == maxFields {
		return mistake(e.key, fmt.Sprintf("there are more than %d headers and parameters", maxFields), "List only those that signing needs.")
	}
	l.Scheme.Fields, l.fields = append(l.Scheme.Fields, field), append(l.fields, e)
	return nil
}

func sameName(a, b auth.Field) bool {
	if a.In == auth.InHeader || b.In == auth.InHeader {
		return a.In == b.In && strings.EqualFold(a.Name, b.Name)
	}
	return a.Name == b.Name
}

// expansion matches what a shell or another template language would replace. Here it would be sent or signed as it stands.
var expansion = regexp.MustCompile(`\$\{[A-Z_]|\$\(|\$[A-Z][A-Z0-9]*_[A-Z]|\{(?i:env|file|exec)[:. ]`)

// template reads the value as text with placeholders.
func (e entry) template() ([]template.Piece, *Error) {
	text, err := e.text()
	if err != nil {
		return nil, err
	}
	pieces, parseErr := template.Parse(text)
	switch style := e.value.Style; {
	case expansion.MatchString(text):
		return nil, mistake(e.value, "a scheme file cannot read variables or files, or run anything", "For a credential write {key}, {passphrase} or {token}.")
	case parseErr != nil:
		return nil, mistake(e.value, parseErr.Error(), "Close the placeholder, or write a literal brace twice.")
	case style&yaml.DoubleQuotedStyle == 0 && (strings.Contains(text, `\n`) || strings.Contains(text, `\r`)):
		return nil, mistake(e.value, `outside double quotes, \n is a backslash and a letter`, quoteTemplates)
	case style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0 && strings.HasSuffix(text, "\n"):
		return nil, mistake(e.value, "this block ends in a newline that is easy to miss", `Start it with |- to drop the newline, or write it in double quotes with \n to keep it.`)
	}
	return pieces, nil
}
