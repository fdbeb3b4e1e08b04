package schemefile_test

import (
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/schemefile"
)

// valid has six lines, and ends inside headers.
const valid = `name: acme
sign: "{time}{body}"
time: unix_ms
headers:
  Time: "{time}"
  Sig: "{signature}"
`

func changed(from, to string) string { return strings.Replace(valid, from, to, 1) }

func signing(template string) string { return changed(`"{time}{body}"`, template) }

func TestAMistakeGetsItsLineAndASuggestion(t *testing.T) {
	var manyHeaders string
	for i := range 31 {
		manyHeaders += "  H" + strconv.Itoa(i) + ": a\n"
	}
	for _, test := range []struct {
		file string
		line int
		want string
	}{
		// YAML
		{"", 1, "is empty"},
		{"# nothing\n", 1, "is empty"},
		{"ACME_API_SECRET=hunter2\n", 1, "name: value"},
		{valid + "---\nname: b\n", 7, "one scheme to a file"},
		{valid + "\tA: b\n", 7, "Indent with spaces"},
		{valid + "\xff", 7, "not YAML"},
		{signing(`"{time}`), 2, "close every quote"},
		{signing(`{time}{body}`), 2, "double quotes"},
		{signing(`{body}`), 2, "double quotes"},
		{signing(`'{time}\n{body}'`), 2, "a backslash and a letter"},
		{signing("|\n  {time}\n  {body}"), 2, "|-"},
		{signing("[a, b]"), 2, "takes one value"},
		{valid + "  Key: {key}\n", 7, "double quotes"},
		{valid + "  Key:\n", 7, "has no value"},
		{valid + "name: b\n", 7, "already on line 1"},
		{valid + strings.Repeat("#", schemefile.MaxSize), 7, "limit of 64 KiB"},

		// What a file must not do
		{valid + "  A: !include /etc/hostname\n", 7, "no YAML tag"},
		{valid + "  A: &a b\n  B: *a\n", 7, "anchor or alias"},
		{valid + "  A: ${HOME}\n", 7, "cannot read variables"},
		{valid + "  A: $ACME_API_SECRET\n", 7, "cannot read variables"},
		{valid + "  A: $(date)\n", 7, "run anything"},
		{signing(`"{env:HOME}"`), 2, "cannot read variables"},
		{valid + "include: other.yaml\n", 7, "cannot read other files"},
		{valid + "  A: \"{secret}\"\n", 7, "must never be sent"},
		{valid + "query:\n  a: \"x{secret|base64}\"\n", 8, "must never be sent"},
		{signing(`"{secret|base64}"`), 2, "could not be masked"},
		{signing(`"{header:p|hex}"`) + "  P: \"{passphrase}\"\n", 2, "can hold the passphrase"},
		{signing(`"{header_lines:List|upper}"`) + "  P: \"{passphrase}\"\n", 2, "can hold the passphrase"},
		{signing(`"{target|base64}"`) + "query:\n  p: \"{passphrase}\"\n", 2, "can hold the passphrase"},
		{valid + "secret: hunter2\n", 7, "NAME_API_SECRET"},
		{valid + "secret_encoding: hunter2\n", 7, "Use one of base64, hex, text."},
		{valid + "base_url: https://provider.example\n", 7, "NAME_BASE_URL"},
		{valid + "  A: \"b\\r\\nC: d\"\n", 7, "one line"},
		{valid + "  Host: other.example\n", 7, "sets it after signing"},
		{changed("acme", "../a"), 1, "like acme"},
		{signing(`"` + strings.Repeat("{body}", 33) + `"`), 2, "to 32 placeholders"},
		{signing(`"{body|hex|hex|hex|hex}"`), 2, "more than 3 filters"},
		{signing(`"{body}{body|hex}{body}{body}"`), 2, "more than 3 times"},
		{valid + `  A: "` + strings.Repeat("{key}.", 9) + `"`, 7, "up to 8 of them"},
		{valid + `  A: "{key}` + strings.Repeat("a", 512) + `{time}"`, 7, "512 bytes"},
		{valid + manyHeaders, 37, "more than 32 headers"},

		// Words
		{changed("headers", "hedaers"), 4, "Did you mean headers?"},
		{valid + "algorithm: sha512\n", 7, "Did you mean hash?"},
		{valid + "hash: SHA-512\n", 7, "Did you mean sha512?"},
		{valid + "query: sorted\n", 7, "Did you mean query_form?"},
		{valid + "tolerance: 30\n", 7, "its unit"},
		{valid + "expiry: -5s\n", 7, "from 1s"},
		{signing(`"{timestamp}"`), 2, "Did you mean {time}?"},
		{signing(`"{mehtod}"`), 2, "Did you mean {method}?"},
		{signing(`"{method|lowr}"`), 2, "Did you mean lower?"},
		{signing(`"{body|md5}"`), 2, "md5|hex"},
		{signing(`"{header:Host}"`), 2, "{host}"},
		{signing(`"{time"`), 2, "no partner"},
		{signing("\n  get: \"{query}\""), 3, "Did you mean GET?"},
		{changed("{signature}", "{mac}"), 6, "Did you mean {signature}?"},
		{changed("{signature}", "{key}{signature}"), 6, "text between them"},

		// The whole
		{changed("name: acme\n", ""), 1, "name: acme"},
		{changed("sign: \"{time}{body}\"\n", ""), 1, "what to sign"},
		{changed("{signature}", "a"), 5, "nothing sends the signature"},
		{changed("time: unix_ms\n", ""), 4, "time: unix_ms"},
		{signing("\n  GET: \"{query}\""), 2, "other:"},
		{signing(`"{nonce}"`), 2, "signed but not sent"},
		{signing(`"{header:sig}"`), 2, "cannot itself be signed"},
		{valid + "  sig: a\n", 7, "repeats what line 6 sends"},
		{valid + "query:\n  s: \"{signature}\"\n", 8, "repeats what line 6 sends"},
		{valid + "window: 5s\n", 7, "Send {window}"},
		{valid + "query_form: sorted\n", 7, "Put {query}"},

		// Operations
		{valid + "operations:\n  POST /a: safe\n  POST /b: keyed\n", 9, "Add idempotency_header"},
		{valid + "operations:\n  POST /a: keyd\n", 8, "Did you mean keyed?"},
		{valid + "operations:\n  post /a: safe\n", 8, "Did you mean POST?"},
		{valid + "operations:\n  POST /a/*: safe\n", 8, "a method and a path"},
		{valid + "operations:\n  POST /a/{id}.json: safe\n", 8, "a method and a path"},
		{valid + "operations:\n  POST /a/{x}: safe\n  POST /a/{y}/: once\n", 9, "already on line 8"},
		{valid + "idempotency_header: a b\n", 7, "name alone"},
		{valid + "idempotency_header: time\n", 5, "one key for all the attempts"},
	} {
		_, err := schemefile.Parse("acme.yaml", []byte(test.file))
		mistake, ok := errors.AsType[*schemefile.Error](err)
		if !assert.True(t, ok, test.want) {
			continue
		}
		assert.Regexp(t, "^acme.yaml:"+strconv.Itoa(test.line)+": ", err.Error())
		assert.Contains(t, err.Error(), test.want)
		assert.NotEmpty(t, mistake.Suggestion, test.want)
		assert.NotContains(t, err.Error(), "hunter2")
	}
}

func TestLoadKeepsToTheSizeLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "acme.yaml")
	_, err := schemefile.Load(path)
	require.ErrorIs(t, err, fs.ErrNotExist)

	full := valid + strings.Repeat("#", schemefile.MaxSize-len(valid))
	require.NoError(t, os.WriteFile(path, []byte(full), 0o600))
	_, err = schemefile.Load(path)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(path, []byte(full+"#"), 0o600))
	_, err = schemefile.Load(path)
	require.ErrorContains(t, err, "limit of 64 KiB")
}

// A damaged file is either refused with a line that it has, or gives a scheme whose requests verify.
func TestDamagedExamplesAreRefusedOrWork(t *testing.T) {
	paths, err := filepath.Glob("../examples/schemes/*.yaml")
	require.NoError(t, err)
	r, loaded := rand.New(rand.NewPCG(1, 2)), 0
	damage := []string{"", "{", "}", `"`, ":", " ", "\n", "|", "?", "&", "-", "é", `\`, "{key}", ":{time}", "{nonce?}", "{token}"}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		for range 300 {
			at := r.IntN(len(data) - 8)
			text := string(data[:at]) + damage[r.IntN(len(damage))] + string(data[at+r.IntN(2)*r.IntN(8):])
			file, err := schemefile.Parse("f", []byte(text))
			if mistake, ok := errors.AsType[*schemefile.Error](err); ok {
				require.True(t, mistake.Line >= 1 && mistake.Line <= strings.Count(text, "\n")+1, "%v in\n%s", err, text)
				continue
			}
			require.NoError(t, err)
			now := time.Unix(1_800_000_000, 0)
			clock := func() time.Time { return now }
			verifier, err := auth.NewVerifier(file.Scheme, "c2VjcmV0", auth.VerifierConfig{Passphrase: "p", Clock: clock})
			require.NoError(t, err, text)
			require.NoError(t, verifier.Verify(signWith(t, file.Scheme, auth.WithPassphrase("p"), auth.WithClock(clock))), text)
			loaded++
		}
	}
	assert.Greater(t, loaded, 500)
}
