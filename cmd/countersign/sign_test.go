package main

import (
	"cmp"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/explain"
)

type vector struct {
	Provider, Name, Secret, Method, Target, Time, Body, Signed string
	File                                                       string `json:"multipart_file"`
	Headers                                                    map[string]string
}

func TestSignReproducesTheVectorsFromTheSecretAlone(t *testing.T) {
	data, err := os.ReadFile("../../auth/testdata/signing-vectors.json")
	require.NoError(t, err)
	for _, v := range parse[[]vector](t, string(data)) {
		t.Setenv(strings.ToUpper(v.Provider)+"_API_SECRET", v.Secret)
		args := []string{
			"sign", v.Provider, v.Method, v.Target, "--json", "--time", v.Time, "--data", v.Body, "--user-agent", v.Headers["User-Agent"],
			"--nonce", v.Headers["X-Nonce"] + v.Headers["X-Api-Nonce"], "--recv-window", cmp.Or(v.Headers["X-Recv-Window"], "0"),
		}
		if v.File != "" {
			args = append(args, "--file", save(t, v.File))
		}
		got := parse[signedRequest](t, succeed(t, args...))
		assert.Equal(t, v.Signed, got.Signed, v.Name)
		assert.Subset(t, got.Headers, v.Headers, v.Name)
	}
}

func TestExplainReadsWhatSignPrints(t *testing.T) {
	t.Setenv("WUNDERTRADING_API_SECRET", "secret")
	const then = "2026-01-15T09:00:00Z"
	command := succeed(t, "sign", "wundertrading", "POST", "/open_api/a?b=c", "-d", `{"it's":1}`, "--time", then, "--curl")

	assert.Contains(t, succeed(t, "explain", "wundertrading", save(t, inUTF16(command)), "--time", then), "Valid: the signature is right")

	r := execute(t, command, "explain", "wundertrading", "-", "--json")
	assert.Equal(t, exitFailed, r.status)
	assert.Equal(t, explain.Clock, parse[explain.Report](t, r.stdout).Cause)

	r = execute(t, strings.Replace(command, ":1}", ": 1}", 1), "explain", "wundertrading", "-", "--time", then)
	assert.Equal(t, exitFailed, r.status)
	for _, want := range []string{"Not valid: body-changed", "Fix: ", "POST<LF>", `signed    {"it's":1}`, `expected  {"it's":·1}`} {
		assert.Contains(t, r.stdout, want)
	}

	t.Setenv("WUNDERTRADING_API_SECRET", "unrelated")
	r = execute(t, command, "explain", "wundertrading", "-")
	assert.Regexp(t, `(?s)Not valid: unknown.*Expected string`, r.stdout)
}

func TestTheREADMEShowsWhatExplainPrints(t *testing.T) {
	t.Setenv("WUNDERTRADING_API_SECRET", "example-secret")
	readme, err := os.ReadFile("../../README.md")
	require.NoError(t, err)
	r := execute(t, "", "explain", "wundertrading", "../../docs/example-request.txt")
	assert.Contains(t, string(readme), "docs/example-request.txt\n"+r.stdout+"```")
}

func TestSignTakesWhatCallRefuses(t *testing.T) {
	t.Setenv("HONEYMONEY_API_SECRET", "secret")
	t.Setenv("HONEYMONEY_WEBHOOK_SECRET", "two\nlines")
	for signed, test := range map[string]struct {
		note string
		args []string
	}{
		`"<0xD7>"/a`: {"not UTF-8", []string{"-d", "@" + save(t, "\"\xd7\"")}},
		"  [2]/a":    {"given 2 times", []string{"-d", "[1]", "-d", "[2]"}},
	} {
		r := execute(t, "", append([]string{"sign", "honeymoney", "POST", "/a"}, test.args...)...)
		assert.Equal(t, exitOK, r.status, r.stderr)
		assert.Contains(t, r.stdout, signed)
		assert.Contains(t, r.stderr, test.note)
	}
}
