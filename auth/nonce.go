package auth

import (
	"crypto/rand"
	"encoding/hex"
)

// appendNonce appends 128 random bits as 32 hex digits.
func appendNonce(dst []byte) []byte {
	var bits [16]byte
	rand.Read(bits[:])
	return hex.AppendEncode(dst, bits[:])
}

// NewID returns a random UUID. It suits idempotency keys, HoneyMoney's extId and
// WunderTrading's clientId: store it before the call to be able to finish after a crash.
func NewID() string {
	var bits [16]byte
	rand.Read(bits[:])
	bits[6], bits[8] = bits[6]&0x0f|0x40, bits[8]&0x3f|0x80
	text := make([]byte, 0, 36)
	for _, group := range [...][]byte{bits[:4], bits[4:6], bits[6:8], bits[8:10]} {
		text = append(hex.AppendEncode(text, group), '-')
	}
	return string(hex.AppendEncode(text, bits[10:]))
}
