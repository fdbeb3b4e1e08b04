package schemefile

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/countersign/countersign/auth"
)

// checkWhole checks that the settings agree with one another, and completes the scheme.
func (l *loader) checkWhole(root *yaml.Node) *Error {
	switch s := &l.Scheme; {
	case s.Name == "":
		return mistake(root, "the scheme has no name", "Add a line such as name: acme.")
	case s.Write == nil:
		return mistake(root, "nothing says what to sign", `Add a line such as sign: "{time}{method}{target}{body}".`)
	case l.findPart(auth.PartSignature) < 0:
		if len(l.fields) > 0 {
			root = l.fields[0].key
		}
		return mistake(root, "nothing sends the signature", `Add a line such as Signature: "{signature}" under headers or query.`)
	}
	for _, check := range []func() *Error{l.checkSigned, l.checkUsed, l.checkKeys} {
		if err := check(); err != nil {
			return err
		}
	}
	l.Scheme.HashBody = l.signs("body_hash") || l.findPart(auth.PartBodyHash) >= 0
	return nil
}

// checkSigned makes sure that a server can see all that is signed.
func (l *loader) checkSigned() *Error {
	for _, m := range l.signed {
		switch part := auth.Part(m.name); part {
		case auth.PartTime, auth.PartWindow, auth.PartNonce, auth.PartKey, auth.PartToken:
			if l.findPart(part) < 0 {
				return mistake(m.at, "{"+m.name+"} is signed but not sent", `Add a header or parameter whose value is "{`+m.name+`}".`)
			}
		}
		i := l.findHeader(m.header)
		if i >= 0 && i == l.findPart(auth.PartSignature) {
			return mistake(m.at, "the header of the signature cannot itself be signed", "Sign the parts that it holds, such as {key} and {time}.")
		}
		if m.filtered && slices.ContainsFunc(l.Scheme.Fields, m.holdsPassphrase) {
			return mistake(m.at, "{"+m.name+"} can hold the passphrase here, which could not be masked after a filter", "Remove the filter, or define the scheme in Go.")
		}
		if strings.EqualFold(m.header, "User-Agent") {
			l.Scheme.UserAgent = "countersign" // or net/http would add its own after signing
		}
	}
	return nil
}

// holdsPassphrase reports whether f can bring the passphrase into the placeholder's value.
func (m mention) holdsPassphrase(f auth.Field) bool {
	switch {
	case !f.Carries(auth.PartPassphrase):
		return false
	case f.In == auth.InHeader:
		return m.name == "header_lines" || strings.EqualFold(m.header, f.Name)
	}
	return m.name == "query" || m.name == "target"
}

// checkUsed refuses a setting that would do nothing, since its author expects something of it.
func (l *loader) checkUsed() *Error {
	if i := l.findPart(auth.PartTime); i >= 0 && l.given["time"].key == nil {
		return mistake(l.fields[i].key, "{time} has no format", "Add a line such as time: unix_ms or time: unix_s.")
	}
	for _, need := range []struct {
		setting string
		part    auth.Part
	}{
		{"time", auth.PartTime}, {"tolerance", auth.PartTime}, {"ahead", auth.PartTime}, {"expiry", auth.PartTime},
		{"window", auth.PartWindow}, {"nonce", auth.PartNonce},
	} {
		if e, given := l.given[need.setting]; given && l.findPart(need.part) < 0 {
			return mistake(e.key, need.setting+" has no effect", "Send {"+string(need.part)+"} in a header or parameter, or remove this line.")
		}
	}
	if e, given := l.given["query_form"]; given && !l.signs("query") && !l.signs("target") {
		return mistake(e.key, "query_form has no effect", "Put {query} or {target} in sign, or remove this line.")
	}
	return nil
}

func (l *loader) signs(name string) bool {
	return slices.ContainsFunc(l.signed, func(m mention) bool { return m.name == name })
}

// findPart returns the index of the first field that carries p, or -1.
func (l *loader) findPart(p auth.Part) int {
	return slices.IndexFunc(l.Scheme.Fields, func(f auth.Field) bool { return f.Carries(p) })
}

// findHeader returns the index of the field that is this header, or -1.
func (l *loader) findHeader(name string) int {
	return slices.IndexFunc(l.Scheme.Fields, func(f auth.Field) bool { return sameName(f, auth.Field{Name: name}) })
}
