package auth

import (
	"bufio"
	"fmt"
)

// YandexRouting returns Yandex Routing's scheme. It signs the User-Agent, the
// method, a space, the path and query as sent (apikey included) and the body,
// in one HMAC. The key is the hex-decoded secret.
//
// It has no timestamp or nonce, so a verifier cannot detect a replay.
func YandexRouting() Scheme {
	return Scheme{
		Name: "yandexrouting",
		Write: func(w *bufio.Writer, m *Message) {
			w.WriteString(m.UserAgent)
			w.WriteString(m.Method)
			w.WriteByte(' ')
			writeTarget(w, m)
			w.Write(m.Body)
		},
		DecodeSecret:    yandexSecret,
		SignatureHeader: "X-YaCourier-Signature",
		KeyParam:        "apikey",
		UserAgent:       "countersign",
	}
}

func yandexSecret(secret string) ([]byte, error) {
	key, err := SecretHex(secret)
	if err != nil {
		return nil, fmt.Errorf("%w, usually 32 digits (it is not the apikey)", err)
	}
	return key, nil
}
