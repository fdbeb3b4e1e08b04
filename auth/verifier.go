package auth

import (
	"cmp"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"
)

// The reasons for which a signed request or a webhook is refused.
var (
	ErrMissingHeader = errors.New("a signing header is missing")
	ErrBadSignature  = errors.New("the signature does not match")
	ErrStale         = errors.New("the timestamp is not within the time window")
	ErrReplay        = errors.New("the request was seen before")
)

// VerifierConfig adjusts a Verifier. Its zero value gives the defaults.
type VerifierConfig struct {
	// Store remembers nonces. The default is a MemoryStore of the default size.
	Store Store
	// Clock replaces time.Now.
	Clock func() time.Time
	// MaxWindow caps the tolerance that a request may ask for. The default is five minutes.
	MaxWindow time.Duration
	// MaxBodyBytes caps the body, which is held in memory. The default is 64 MiB.
	MaxBodyBytes int64
}

// A Verifier checks the signature, the timestamp and the nonce of requests. It does
// not check the API key: look the secret up by that first. It is safe for concurrent use.
type Verifier struct {
	scheme Scheme
	config VerifierConfig
	sum    func(signed []byte) []byte
	scope  string // keeps apart the nonces of different secrets in one store
}

// NewVerifier returns a verifier of the requests signed with secret.
func NewVerifier(scheme Scheme, secret string, config VerifierConfig) (*Verifier, error) {
	if err := scheme.check(); err != nil {
		return nil, err
	}
	key, err := scheme.Key(secret)
	if err != nil {
		return nil, err
	}
	if config.Store == nil {
		config.Store = NewMemoryStore(0)
	}
	if config.Clock == nil {
		config.Clock = time.Now
	}
	config.MaxWindow = cmp.Or(config.MaxWindow, 5*time.Minute)
	config.MaxBodyBytes = cmp.Or(config.MaxBodyBytes, defaultMaxBody)
	v := &Verifier{scheme: scheme, config: config, sum: func(signed []byte) []byte {
		mac := hmac.New(sha256.New, key)
		mac.Write(signed)
		return mac.Sum(nil)
	}}
	v.scope = "nonce:" + scheme.Name + ":" + hex.EncodeToString(v.sum([]byte("countersign replay scope"))[:8]) + ":"
	return v, nil
}

// Format prints the scheme's name and no credential, whatever the verb.
func (v Verifier) Format(f fmt.State, _ rune) { fmt.Fprintf(f, "auth.Verifier(%s)", v.scheme.Name) }

// Verify checks r and leaves its body readable. A refusal matches ErrMissingHeader,
// ErrBadSignature, ErrStale, ErrReplay or ErrTooLarge; any other error is the store's or the connection's.
//
// Only a valid request uses up its nonce. Under a scheme with a timestamp
// but no nonce, the signature of a request other than GET or HEAD serves as one.
func (v *Verifier) Verify(r *http.Request) error {
	s := &v.scheme
	for _, name := range []string{s.SignatureHeader, s.TimestampHeader, s.NonceHeader, s.BodyHashHeader} {
		if name != "" && r.Header.Get(name) == "" {
			return fmt.Errorf("%w: %s", ErrMissingHeader, name)
		}
	}
	body, err := bufferBody(r, v.config.MaxBodyBytes)
	if err != nil {
		return err
	}
	m, err := s.Message(r, body)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrBadSignature, err)
	}
	life, err := v.checkTime(&m)
	if err != nil {
		return err
	}
	hashHeader := s.BodyHashHeader
	if s.bodyRule(r.Header) == MultipartFileHash {
		hashHeader = s.FileHashHeader
	}
	if hashHeader != "" && r.Header.Get(hashHeader) != m.BodyHash {
		return fmt.Errorf("%w: %s is not the hash of what was sent", ErrBadSignature, hashHeader)
	}
	got := strings.TrimPrefix(r.Header.Get(s.SignatureHeader), s.SignaturePrefix)
	if !hmac.Equal([]byte(got), s.Encoding.Append(nil, v.sum(s.SignedBytes(m)))) {
		return ErrBadSignature
	}

	once := m.Nonce
	if once == "" && s.TimestampHeader != "" && !isRead(m.Method) {
		once = got
	}
	if once == "" {
		return nil
	}
	digest := sha256.Sum256([]byte(once)) // of fixed size, however long the nonce
	fresh, err := v.config.Store.Add(r.Context(), v.scope+hex.EncodeToString(digest[:16]), life)
	if err != nil {
		return fmt.Errorf("recording the nonce: %w", err)
	}
	if !fresh {
		return ErrReplay
	}
	return nil
}

// checkTime returns for how much longer the request could pass this check.
func (v *Verifier) checkTime(m *Message) (time.Duration, error) {
	if v.scheme.TimestampHeader == "" {
		return 24 * time.Hour, nil
	}
	signedAt, err := v.scheme.TimeFormat.Parse(m.Timestamp)
	if err != nil {
		return 0, fmt.Errorf("%w: %w", ErrStale, err)
	}
	tolerance := v.scheme.Tolerance
	if m.Window != "" {
		ms, err := strconv.ParseUint(m.Window, 10, 40)
		if err != nil {
			return 0, fmt.Errorf("%w: %s must be a number of milliseconds", ErrStale, v.scheme.WindowHeader)
		}
		tolerance = min(time.Duration(ms)*time.Millisecond, v.config.MaxWindow)
	}
	ahead := signedAt.Sub(v.config.Clock())
	if ahead.Abs() > tolerance {
		return 0, fmt.Errorf("%w of %s: it is off by %s", ErrStale, tolerance, ahead.Round(time.Second))
	}
	return ahead + tolerance + time.Second, nil
}

// Middleware passes valid requests to next. It answers the others with 401, or
// 413 for too large a body, or 503 if the request could not be checked.
func (v *Verifier) Middleware(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch err := v.Verify(r); {
		case err == nil:
			next.ServeHTTP(w, r)
		case errors.Is(err, ErrTooLarge):
			http.Error(w, err.Error(), http.StatusRequestEntityTooLarge)
		case errors.Is(err, ErrMissingHeader), errors.Is(err, ErrBadSignature), errors.Is(err, ErrStale):
			http.Error(w, err.Error(), http.StatusUnauthorized)
		case errors.Is(err, ErrReplay):
			http.Error(w, "nonce replay: "+err.Error(), http.StatusUnauthorized)
		default:
			http.Error(w, "the request could not be checked", http.StatusServiceUnavailable)
		}
	})
}
