package honeymoney_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/dev/clienttest"
	"github.com/countersign/countersign/providers/honeymoney"
)

func TestFromEnvTakesTheSignatureFormUnlessAnOptionGivesOne(t *testing.T) {
	box := clienttest.StartInEnv(t)
	t.Setenv("HONEYMONEY_SIGNATURE_FORM", " No_Question_Mark, BASE64\r")
	for pattern, opts := range map[string][]honeymoney.Option{
		`^[\w+/]{43}=$`:  nil,
		`^[0-9a-f]{64}$`: {honeymoney.WithSignatureForm(auth.HoneyMoneyNoQuestionMark)},
	} {
		client, err := honeymoney.FromEnv(opts...)
		require.NoError(t, err)
		_, _ = client.GetBalance(t.Context()) // the sandbox takes only the usual form
		assert.Regexp(t, pattern, box.Requests()[len(box.Requests())-1].Header.Get("X-Signature"))
	}

	t.Setenv("HONEYMONEY_SIGNATURE_FORM", "base46")
	_, err := honeymoney.FromEnv()
	require.ErrorContains(t, err, "HONEYMONEY_SIGNATURE_FORM must be")
}
