package auth

import (
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/countersign/countersign/internal/redact"
)

// Key returns the HMAC key for a secret as the provider shows it, less any white space round it.
func (s Scheme) Key(secret string) ([]byte, error) {
	secret = redact.Trim(secret)
	key, err := []byte(secret), error(nil)
	if s.DecodeSecret != nil {
		key, err = s.DecodeSecret(secret)
	}
	switch {
	case secret == "" && err != nil:
		err = fmt.Errorf("is missing: it %w", err)
	case secret == "":
		err = errors.New("is missing: it must be the signing secret, as the text that the provider shows")
	case hasControl(secret):
		err = errors.New("must be one line, without control characters")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: the API secret %w", s.Name, err)
	}
	return key, nil
}

// readPassphrase returns the passphrase without any white space round it. One that the scheme needs must be there.
func (s *Scheme) readPassphrase(passphrase, setting string) (string, error) {
	passphrase = redact.Trim(passphrase)
	switch {
	case hasControl(passphrase):
		return "", fmt.Errorf("%s: the passphrase must be one line, without control characters", s.Name)
	case passphrase == "" && len(s.Fields) > 0 && s.Uses(PartPassphrase):
		return "", fmt.Errorf("%s: the passphrase is missing: give it with %s", s.Name, setting)
	}
	return passphrase, nil
}

func (s *Scheme) signPassphrase(key []byte, passphrase string) string {
	if passphrase == "" {
		return ""
	}
	return string(s.Encoding.Append(nil, s.sum(key, []byte(passphrase))))
}

func hasControl(text string) bool { return strings.ContainsFunc(text, unicode.IsControl) }

// SecretBase64 is a [Scheme.DecodeSecret] for a secret in standard Base64, padded or not.
func SecretBase64(secret string) ([]byte, error) {
	key, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(secret, "="))
	if err != nil || len(key) == 0 {
		return nil, errors.New("must be standard Base64")
	}
	return key, nil
}

// SecretHex is a [Scheme.DecodeSecret] for a secret in hexadecimal.
func SecretHex(secret string) ([]byte, error) {
	key, err := hex.DecodeString(secret)
	if err != nil || len(key) == 0 {
		return nil, errors.New("must be hexadecimal")
	}
	return key, nil
}
