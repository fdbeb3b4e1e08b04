package auth_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
)

func TestEncodings(t *testing.T) {
	mac := []byte{0xfb, 0xff}
	for encoding, want := range map[auth.Encoding]string{
		auth.Hex: "fbff", auth.HexUpper: "FBFF", auth.HexAnyCase: "fbff",
		auth.Base64: "+/8=", auth.Base64URL: "-_8=", auth.Base64URLRaw: "-_8", auth.Base64OfHex: "ZmJmZg==",
	} {
		assert.Equal(t, "v1="+want, string(encoding.Append([]byte("v1="), mac)))

		scheme := ownScheme(header("Sig", "{signature}"), header("Key", "{key}"))
		scheme.Encoding = encoding
		req, verifier := sign(t, newSigner(t, scheme), "GET", "/a", ""), newVerifier(t, scheme, auth.VerifierConfig{})
		require.NoError(t, verifier.Verify(req), encoding)
		sent := req.Header.Get("Sig")
		req.Header.Set("Sig", strings.ToUpper(sent[:len(sent)/2])+strings.ToLower(sent[len(sent)/2:]))
		assert.Equal(t, encoding == auth.HexAnyCase, verifier.Verify(req) == nil, encoding)
	}
}

func TestTimeFormats(t *testing.T) {
	moment := time.Date(2026, 1, 15, 12, 0, 0, 123456789, time.FixedZone("", 3*3600))
	for _, test := range []struct {
		format auth.TimeFormat
		text   string
		tick   time.Duration
	}{
		{auth.UnixSeconds, "1768467600", time.Second},
		{auth.UnixMillis, "1768467600123", time.Millisecond},
		{auth.UnixMillisOrMicros, "1768467600123", time.Millisecond},
		{auth.UnixMicros, "1768467600123456", time.Microsecond},
		{auth.RFC3339Millis, "2026-01-15T09:00:00.123Z", time.Millisecond},
		{auth.RFC3339Seconds, "2026-01-15T09:00:00Z", time.Second},
		{auth.DateTimeUTC, "2026-01-15T09:00:00", time.Second},
		{auth.HTTPDate, "Thu, 15 Jan 2026 09:00:00 GMT", time.Second},
	} {
		assert.Equal(t, test.text, string(test.format.Append(nil, moment)))
		parsed, err := test.format.Parse(test.text)
		require.NoError(t, err)
		assert.WithinDuration(t, moment.Truncate(test.tick), parsed, 0, test.text)
		_, err = test.format.Parse("")
		require.ErrorContains(t, err, test.format.String())
	}
	parsed, err := auth.UnixMillisOrMicros.Parse("1768467600123456")
	require.NoError(t, err)
	assert.WithinDuration(t, moment.Truncate(time.Microsecond), parsed, 0)
}

func TestAnOffsetNeedsNoColonWhereSecondsAreExpected(t *testing.T) {
	parsed, err := auth.UnixSeconds.Parse("2026-01-15T12:00:00+0300")
	require.NoError(t, err)
	assert.EqualValues(t, 1768467600, parsed.Unix())
}

func TestQueryForms(t *testing.T) {
	const sent = "b=x+y&a1=%2c&a=2&a=1&flag"
	assert.Equal(t, "b=x y&a1=,&a=2&a=1&flag", string(auth.QueryDecoded(nil, sent)))
	assert.Equal(t, "a=1&a=2&a1=%2c&b=x+y&flag", string(auth.QuerySorted(nil, sent)))
	assert.Equal(t, "a=1&a=2&a1=,&b=x y&flag=", string(auth.QuerySortedDecoded(nil, sent)))
	assert.Equal(t, "a=1&a=2&a1=%2C&b=x%20y&flag=", string(auth.QuerySortedEncoded(nil, sent)))
}
