// Package redact keeps secrets and card numbers out of text meant for people.
package redact

import (
	"cmp"
	"errors"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// Mask stands in for anything that must not be shown.
const Mask = "[redacted]"

// shortest is the length below which a secret is masked only as a whole word:
// masking a one-letter key everywhere would leave nothing readable.
const shortest = 6

var (
	cardNumber = regexp.MustCompile(`\d(?:[ -]?\d){12,}`)
	keyInQuery = regexp.MustCompile(`(?i)(apikey=)[^&\s"']+`)
)

// Secrets masks each secret in text, also in its URL-encoded forms, and the value of any apikey parameter.
func Secrets(text string, secrets ...string) string {
	// Longest first, so that a secret that contains another is masked whole.
	secrets = slices.SortedFunc(slices.Values(secrets), func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	for _, secret := range secrets {
		switch {
		case secret == "":
		case len(secret) < shortest:
			word := regexp.MustCompile(`(^|\W)` + regexp.QuoteMeta(strings.ToValidUTF8(secret, "?")) + `($|\W)`)
			text = word.ReplaceAllString(text, "${1}"+Mask+"${2}")
		default:
			for _, form := range []string{secret, url.QueryEscape(secret), url.PathEscape(secret)} {
				text = strings.ReplaceAll(text, form, Mask)
			}
		}
	}
	return keyInQuery.ReplaceAllString(text, "${1}"+Mask)
}

// Text is Secrets that also masks anything as long as a card number, and
// replaces control characters, so that a server cannot forge log lines.
func Text(text string, secrets ...string) string {
	text = cardNumber.ReplaceAllString(Secrets(text, secrets...), Mask)
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// Error returns err without the URL that a *url.Error prints. If a secret is
// still in its text, the result matches errors.Is as err does but cannot be unwrapped.
func Error(err error, secrets ...string) error {
	for {
		withURL, ok := errors.AsType[*url.Error](err)
		if !ok || withURL.Err == nil {
			break
		}
		err = withURL.Err
	}
	if text := Text(err.Error(), secrets...); text != err.Error() {
		return &maskedError{text: text, is: func(target error) bool { return errors.Is(err, target) }}
	}
	return err
}

type maskedError struct {
	text string
	is   func(error) bool
}

func (e *maskedError) Error() string        { return e.text }
func (e *maskedError) Is(target error) bool { return e.is(target) }
