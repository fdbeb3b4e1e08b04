package honeymoney

import (
	"errors"
	"net/url"
	"os"
	"slices"
	"strings"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/profile"
	"github.com/countersign/countersign/internal/redact"
	"github.com/countersign/countersign/internal/rest"
)

const formVariable = "HONEYMONEY_SIGNATURE_FORM"

// WithSignatureForm signs in another form that HoneyMoney's samples show:
// [auth.HoneyMoneyNoQuestionMark], [auth.HoneyMoneyBase64] or both. It is for this provider only.
//
// Without it, [FromEnv] takes the form from HONEYMONEY_SIGNATURE_FORM: "no-question-mark", "base64", both with a comma between, or "default".
func WithSignatureForm(forms ...auth.HoneyMoneyForm) Option {
	return func(s *rest.Settings) { s.Scheme = auth.HoneyMoney(forms...) }
}

// A signatureForm is one way to sign, as the variable and as Go spell it.
type signatureForm struct {
	value, arguments string
	forms            []auth.HoneyMoneyForm
}

// The likeliest comes first. The words of a value are in alphabetical order.
var signatureForms = []signatureForm{
	{"default", "", nil},
	{"no-question-mark", "auth.HoneyMoneyNoQuestionMark", []auth.HoneyMoneyForm{auth.HoneyMoneyNoQuestionMark}},
	{"base64", "auth.HoneyMoneyBase64", []auth.HoneyMoneyForm{auth.HoneyMoneyBase64}},
	{
		"base64,no-question-mark", "auth.HoneyMoneyBase64, auth.HoneyMoneyNoQuestionMark",
		[]auth.HoneyMoneyForm{auth.HoneyMoneyBase64, auth.HoneyMoneyNoQuestionMark},
	},
}

func formFromEnv() (signatureForm, error) {
	words := strings.Fields(strings.NewReplacer(",", " ", "_", "-").Replace(strings.ToLower(redact.Trim(os.Getenv(formVariable)))))
	slices.Sort(words)
	for _, form := range signatureForms {
		if len(words) == 0 || form.value == strings.Join(words, ",") {
			return form, nil
		}
	}
	return signatureForm{}, errors.New(formVariable + ` must be "no-question-mark", "base64", both with a comma between, or "default"`)
}

func schemeFromEnv() (auth.Scheme, error) {
	form, err := formFromEnv()
	return auth.HoneyMoney(form.forms...), err
}

// otherForms lists the forms that the environment does not select.
func otherForms(*url.URL) (others []profile.Form) {
	current, _ := formFromEnv() // a client was made with it
	for _, form := range signatureForms {
		if form.value != current.value {
			others = append(others, profile.Form{
				Option: WithSignatureForm(form.forms...), Variable: formVariable + "=" + form.value, Go: "honeymoney.WithSignatureForm(" + form.arguments + ")",
			})
		}
	}
	return others
}
