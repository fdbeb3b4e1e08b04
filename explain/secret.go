package explain

import (
	"cmp"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"strings"
)

func asText(secret string) ([]byte, error) { return []byte(secret), nil }

func fromBase64(secret string) ([]byte, error) {
	return base64.RawStdEncoding.DecodeString(strings.NewReplacer("-", "+", "_", "/", "=", "").Replace(secret))
}

// keyRules says how each scheme that does not use the secret's text wants it.
var keyRules = map[string]string{
	"cxpay":         "Decode the secret from Base64, and use those bytes as the key.",
	"yandexrouting": "Decode the secret from hex, and use those bytes as the key.",
}

func (s *subject) secretMistakes() []mistake {
	fix := cmp.Or(keyRules[s.scheme.Name], "Use the secret's text as the key, without decoding it.")
	var all []mistake
	for _, e := range []struct {
		how string
		key func(string) ([]byte, error)
	}{{"used as text", asText}, {"decoded from hex", hex.DecodeString}, {"decoded from Base64", fromBase64}} {
		all = append(all, mistake{Finding{SecretEncoding, "The secret was " + e.how + ".", fix}, func(w *signing) { w.key = e.key }})
	}

	for _, other := range []struct{ name, secret string }{
		{"webhook secret", s.opts.WebhookSecret}, {"API key", s.opts.APIKey}, {"API key", s.keyInRequest()},
	} {
		if other.secret == "" || other.secret == s.opts.Secret {
			continue
		}
		finding := Finding{WrongSecret, "The " + other.name + " was used as the secret.", "Sign with the API secret."}
		for _, key := range []func(string) ([]byte, error){s.scheme.Key, asText} {
			all = append(all, mistake{finding, func(w *signing) { w.secret, w.key = other.secret, key }})
		}
	}

	for _, pad := range [][2]string{{"", "\n"}, {"", "\r\n"}, {"", "\r"}, {"", " "}, {"", "\t"}, {"", "\u00a0"}, {" ", ""}, {"\n", ""}, {"\t", ""}, {"\ufeff", ""}, {" ", " "}, {" ", "\n"}, {"", " \n"}} {
		detail := fmt.Sprintf("The secret was used with %+q before it and %+q after it.", pad[0], pad[1])
		all = append(all, mistake{Finding{SecretWhitespace, detail, "Trim the secret where you read it."}, func(w *signing) {
			// The scheme's own reading trims, so the padding goes on the key that it gives.
			key := w.key
			w.key = func(secret string) ([]byte, error) {
				plain, err := key(secret)
				return []byte(pad[0] + string(plain) + pad[1]), err
			}
		}})
	}
	return all
}
