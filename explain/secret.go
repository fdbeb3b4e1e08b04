package explain

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"strings"

	"github.com/countersign/countersign/auth"
)

func asText(secret string) ([]byte, error) { return []byte(secret), nil }

func fromBase64(secret string) ([]byte, error) {
	return base64.RawStdEncoding.DecodeString(strings.NewReplacer("-", "+", "_", "/", "=", "").Replace(secret))
}

// keyForms are the ways to make a key of a secret. The one that gives the scheme's own key is the advice.
var keyForms = []struct {
	how, advice string
	key         func(secret string) ([]byte, error)
}{
	{"used as text", "Use the secret's text as the key, without decoding it.", asText},
	{"decoded from hex", "Decode the secret from hex, and use those bytes as the key.", hex.DecodeString},
	{"decoded from Base64", "Decode the secret from Base64, and use those bytes as the key.", fromBase64},
	{"encoded in Base64", "Encode the secret in Base64, and use that text as the key.", func(secret string) ([]byte, error) {
		return base64.StdEncoding.AppendEncode(nil, []byte(secret)), nil
	}},
}

// A padding is what stands before and after a secret.
type padding = [2]string

var (
	blanks = []padding{
		{"", "\n"}, {"", "\r\n"}, {"", "\r"}, {"", " "}, {"", "\t"}, {"", "\u00a0"}, {" ", ""}, {"\n", ""}, {"\t", ""}, {"\ufeff", ""}, {" ", " "}, {" ", "\n"}, {"", " \n"},
	}
	quotes = []padding{{`"`, `"`}, {"'", "'"}, {"`", "`"}, {"“", "”"}, {"b'", "'"}}
)

// unquoted returns secret without a pair of quotes round it, and whether it had one.
func unquoted(secret string) (string, bool) {
	for _, q := range quotes {
		if rest, ok := strings.CutPrefix(secret, q[0]); ok && len(rest) > len(q[1]) && strings.HasSuffix(rest, q[1]) {
			return strings.TrimSuffix(rest, q[1]), true
		}
	}
	return secret, false
}

func (s *subject) keyAdvice() string {
	for _, form := range keyForms {
		if key, err := form.key(s.opts.Secret); err == nil && bytes.Equal(key, s.key) {
			return form.advice
		}
	}
	return "Derive the key from the secret as the scheme does."
}

func (s *subject) secretMistakes() []mistake {
	var all []mistake
	advice := s.keyAdvice()
	for _, form := range keyForms {
		all = append(all, mistake{Finding{SecretEncoding, "The secret was " + form.how + ".", advice}, func(w *signing) { w.key = form.key }, common})
	}

	// Where the string holds the secret too, a mistake may have reached it there or not.
	places := []bool{false}
	if s.scheme.Signs(auth.PartSecret) {
		places = []bool{true, false}
	}
	for _, inString := range places {
		instead := func(finding Finding, secret string) {
			for _, key := range []func(string) ([]byte, error){s.scheme.Key, asText} {
				all = append(all, mistake{finding, func(w *signing) {
					if w.secret, w.key = secret, key; inString {
						w.Secret = secret
					}
				}, common})
			}
		}
		padded := func(finding Finding, pad padding) {
			all = append(all, mistake{finding, func(w *signing) { w.pad, w.padSecret = pad, inString }, common})
		}

		for _, other := range []struct{ name, secret string }{
			{"webhook secret", s.opts.WebhookSecret}, {"API key", s.opts.APIKey}, {"API key", s.right.Key}, {"passphrase", s.opts.Passphrase}, {"token", s.right.Token},
		} {
			if other.secret != "" && other.secret != s.opts.Secret {
				instead(Finding{WrongSecret, "The " + other.name + " was used as the secret.", "Sign with the API secret."}, other.secret)
			}
		}
		for _, unset := range []string{"", "undefined", "None", "null"} {
			instead(Finding{WrongSecret, fmt.Sprintf("The secret was %q, as a variable that is not set gives.", unset), "Check that the program is given the API secret."}, unset)
		}
		for _, pad := range blanks {
			padded(Finding{SecretWhitespace, fmt.Sprintf("The secret was used with %+q before it and %+q after it.", pad[0], pad[1]), "Trim the secret where you read it."}, pad)
		}
		const unquote = "Take the quotes out of the env file, or read it with a loader that drops them."
		for _, pad := range quotes {
			detail := fmt.Sprintf("The secret was used with its quotes, as %s...%s.", pad[0], pad[1])
			padded(Finding{SecretQuotes, detail, unquote}, pad)
			// A secret in quotes cannot be decoded, so a program may fall back on its text.
			all = append(all, mistake{Finding{SecretQuotes, detail, unquote + " " + advice}, func(w *signing) { w.key, w.pad = asText, pad }, rare})
		}
		if bare, quoted := unquoted(s.opts.Secret); quoted {
			instead(Finding{
				SecretQuotes, "The request was signed without the quotes that the secret given to explain has.",
				"Take the quotes out where that secret is set. If the server's secret has none, the signature is right.",
			}, bare)
		}
	}
	return all
}

// checkPassphrase compares a passphrase that the request carries, in clear or signed.
func (s *subject) checkPassphrase() (findings []Finding) {
	given := s.opts.Passphrase
	mac := s.hmacOf(s.key, []byte(given))
	for _, part := range []auth.Part{auth.PartPassphrase, auth.PartSignedPassphrase} {
		name, carried := s.field(part).Name, s.scheme.Carried(s.request, s.body, part)
		inClear, isSigned := carried == given, s.encodes(carried, mac)
		fix := "Send the passphrase that was chosen with the API key, as it is."
		if part == auth.PartSignedPassphrase {
			fix = "Send the passphrase's HMAC under the secret, as " + s.scheme.Encoding.String() + "."
		}
		switch {
		case name == "", part == auth.PartPassphrase && inClear, part == auth.PartSignedPassphrase && isSigned:
		case given == "":
			s.note("No passphrase was given, so " + name + " was not checked.")
		case inClear:
			findings = append(findings, Finding{Passphrase, name + " holds the passphrase in clear.", fix})
		case isSigned:
			findings = append(findings, Finding{Passphrase, name + " holds the passphrase's HMAC.", fix})
		default:
			findings = append(findings, Finding{Passphrase, name + " does not match the passphrase.", fix})
		}
	}
	return findings
}
