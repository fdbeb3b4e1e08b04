package value_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/value"
)

func encode[T any](t *testing.T, v T) string {
	t.Helper()
	data, err := json.Marshal(v)
	require.NoError(t, err)
	return string(data)
}

func decode[T any](t *testing.T, text string) (v T) {
	t.Helper()
	require.NoError(t, json.Unmarshal([]byte(text), &v), text)
	return v
}

func TestDecimalsKeepEveryDigit(t *testing.T) {
	for in, want := range map[string]string{
		"131072.01": "131072.01", "0.000000000000000001": "0.000000000000000001", "1500.10": "1500.10", "0": "0", "-5": "-5",
		"1e-18": "0.000000000000000001", "1.5E3": "1500", "123456789012345678901234567890.12": "123456789012345678901234567890.12",
	} {
		for _, text := range []string{in, `"` + in + `"`} {
			number := decode[value.DecimalNumber](t, text)
			assert.Equal(t, want, encode(t, number))
			assert.Equal(t, `"`+want+`"`, encode(t, decode[value.DecimalString](t, text)))
			assert.Equal(t, want, value.NewDecimalString(number.Decimal()).String())
		}
	}
}

func TestADecimalIsAlwaysValidJSON(t *testing.T) {
	for in, want := range map[string]string{"+1": "1", ".5": "0.5", "5.": "5", "007.10": "7.10"} {
		d, err := value.ParseDecimalNumber(in)
		require.NoError(t, err)
		assert.Equal(t, want, encode(t, d))
	}
}

func TestBadDecimalsAreRefused(t *testing.T) {
	for _, text := range []string{"", "1,5", "1 000", "$5", "NaN", "1e", "--1", "0x10", "1e999999999", strings.Repeat("9", 10_001)} {
		_, err := value.ParseDecimalString(text)
		require.Error(t, err, text)
	}
	_, err := json.Marshal(value.NewDecimalNumber(decimal.New(1, 999_999_999)))
	require.ErrorContains(t, err, "too long")
}

func TestAnAbsentDecimalIsNotZero(t *testing.T) {
	assert.False(t, decode[value.DecimalNumber](t, "null").IsSet())
	assert.True(t, decode[value.DecimalNumber](t, "0").IsSet())
	_, err := json.Marshal(value.DecimalNumber{})
	require.ErrorContains(t, err, "not set")
}

func TestAnIDGoesBackInTheTypeItCameIn(t *testing.T) {
	for _, text := range []string{`7`, `"7"`, `"a\"b"`, `""`, `9007199254740993`} {
		assert.Equal(t, text, encode(t, decode[value.ID](t, text)))
	}
	assert.Equal(t, value.IntID(7), decode[value.ID](t, `7`))
	assert.NotEqual(t, value.IntID(7), decode[value.ID](t, `"7"`))
	assert.Equal(t, `["Europe/Moscow",5.5]`, encode(t, []value.TimeZone{value.ZoneName("Europe/Moscow"), value.ZoneOffset(5.5)}))
}

func TestTimes(t *testing.T) {
	nine := time.Date(2026, 1, 15, 9, 0, 0, 0, time.UTC)
	for text, want := range map[string]time.Time{
		`"2026-01-15T09:00:00Z"`: nine, `"2026-01-15T12:00:00+03:00"`: nine, `"2026-01-15T09:00:00"`: nine, `"2026-01-15 09:00:00"`: nine,
		`"2026-01-15T09:00:00.1234567"`: nine.Add(123456700), `"1768467600"`: nine, `"1768467600000"`: nine,
	} {
		got := decode[value.Time](t, text)
		assert.True(t, want.Equal(got.Time), "%s is not %s", got, text)
		assert.Equal(t, text, encode(t, got))
		got.Time = nine.Add(time.Hour)
		assert.Equal(t, `"2026-01-15T10:00:00Z"`, encode(t, got))
	}
	require.Error(t, json.Unmarshal([]byte(`"yesterday"`), new(value.Time)))
}

func TestASecretIsSentButNotPrinted(t *testing.T) {
	card := struct{ Number value.Secret }{"4111111111111111"}
	var text bytes.Buffer
	fmt.Fprintf(&text, "%v %+v %#v %s %q", card, card, &card, card.Number, card.Number)
	slog.New(slog.NewJSONHandler(&text, nil)).Info("card", "number", card.Number)
	assert.NotContains(t, text.String(), "41111")
	assert.JSONEq(t, `{"Number":"4111111111111111"}`, encode(t, card))
}

func FuzzScalars(f *testing.F) {
	for _, seed := range []string{"1500.10", "-.5e-3", "1e10000", "2026-01-15 09:00:00+03", "1768467600.5", "NaN"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if d, err := value.ParseDecimalNumber(text); err == nil {
			back := decode[value.DecimalNumber](t, encode(t, d))
			require.Equal(t, d, back)
			require.True(t, decimal.RequireFromString(text).Equal(back.Decimal()))
		}
		var when value.Time
		if when.UnmarshalText([]byte(text)) == nil && text != "" {
			require.True(t, when.Equal(decode[value.Time](t, encode(t, when)).Time))
		}
	})
}

func TestATimeThatMeansNeverIsUnset(t *testing.T) {
	for _, never := range []string{
		`0`, `"0"`, `0.0`, `-1`, `"-1"`, `"0000-00-00"`, `"0000-00-00 00:00:00"`, `"0000-00-00T00:00:00Z"`,
		`"0001-01-01T00:00:00"`, `"0001-01-01T00:00:00+03:00"`, `"-0001-11-30T00:00:00+00:00"`, `"-000001-11-30T00:00:00.000000Z"`,
	} {
		assert.Equal(t, value.Time{}, decode[value.Time](t, never), never)
	}
	for _, moment := range []string{`1`, `"1970-01-01T00:00:00Z"`, `"9999-12-31T23:59:59"`} {
		assert.True(t, decode[value.Time](t, moment).IsSet(), moment)
	}
	require.Error(t, json.Unmarshal([]byte(`-2`), new(value.Time)))
}
