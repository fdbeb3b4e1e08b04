package auth

import (
	"fmt"
	"net/http"
	"slices"

	"github.com/countersign/countersign/internal/template"
)

// AllFields returns Fields, and before them the fields that SignatureHeader, KeyParam and their like are short for.
// FileHashHeader is not among them, since only an upload has it.
func (s Scheme) AllFields() []Field {
	short := []Field{
		{InHeader, s.SignatureHeader, template.Literal(s.SignaturePrefix) + "{signature}"},
		{InHeader, s.KeyHeader, template.Literal(s.KeyPrefix) + "{key}"},
		{InQuery, s.KeyParam, "{key}"},
		{InHeader, s.TimestampHeader, "{time}"},
		{InHeader, s.WindowHeader, "{window}"},
		{InHeader, s.NonceHeader, "{nonce}"},
		{InHeader, s.BodyHashHeader, "{body_hash}"},
	}
	return append(slices.DeleteFunc(short, func(f Field) bool { return f.Name == "" }), s.Fields...)
}

// Carried returns a part as a request with this body carries it, without the text round it. It is empty if the part is absent.
func (s Scheme) Carried(r *http.Request, body []byte, p Part) string {
	values, _ := parseFields(s.AllFields()).read(r, body) // what could be read is still of use
	return values[p]
}

// partValues holds the text of each part of one request.
type partValues map[Part]string

// A fieldSet is a scheme's Fields, ready to be read from requests and written to them.
type fieldSet []*parsedField

func parseFields(fields []Field) fieldSet {
	var set fieldSet
	for _, field := range fields {
		f := field.parse()
		if len(f.parts) > 1 {
			f.compile()
		}
		set = append(set, f)
	}
	return set
}

// find returns the first field that carries one of the parts, or nil.
func (set fieldSet) find(parts ...Part) *parsedField {
	for _, f := range set {
		if f.carries(parts...) {
			return f
		}
	}
	return nil
}

// read returns the parts that a request carries. With an error it returns those that it could read.
func (set fieldSet) read(r *http.Request, body []byte) (values partValues, err error) {
	values = partValues{}
	for _, f := range set {
		if f.doubled(r, body) { // a handler might read the copy that was not checked
			err = fmt.Errorf("%s is given more than once", f)
		}
		text := f.Text(r, body)
		if text == "" || len(f.parts) == 0 {
			continue
		}
		texts := f.split(text)
		if texts == nil {
			err = fmt.Errorf("%s is not of the form %q", f, f.Value)
		}
		for i, text := range texts {
			// Only one copy is signed, and a handler might trust the other.
			if first, seen := values[f.parts[i]]; seen && first != text {
				err = fmt.Errorf("%s has another {%s} than %s", f, f.parts[i], set.find(f.parts[i]))
			} else {
				values[f.parts[i]] = text
			}
		}
	}
	return values, err
}

// write puts every field on req but the signature's, which it removes.
func (set fieldSet) write(req *http.Request, body []byte, values partValues) {
	for _, f := range set {
		switch {
		case f.carries(PartSignature):
			f.set(req, "")
		case (len(f.parts) == 0 || f.carries(PartToken, PartWindow)) && f.Text(req, body) != "": // the caller's own, perhaps in a form body
		default:
			f.set(req, f.fill(values))
		}
	}
}

// withoutSignature returns the query and the body of a signed request as they were when they were signed.
func (set fieldSet) withoutSignature(r *http.Request, body []byte) (string, []byte) {
	f := set.find(PartSignature)
	if f == nil || f.In == InHeader {
		return r.URL.RawQuery, body
	}
	query, found := cutParam(r.URL.RawQuery, f.Name)
	if !found && f.inForm(r) {
		form, _ := cutParam(string(body), f.Name)
		body = []byte(form)
	}
	return query, body
}
