package main

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/countersign/countersign/internal/dev/clienttest"
)

// These use sign, which sends nothing: if a guard failed, call would go to the live host.
func TestAnEnvFileCannotSelectTheLiveHostByAccident(t *testing.T) {
	const url = "http://127.0.0.1:1"
	for _, test := range []struct{ provider, file, want string }{
		{"cxpay", "CXPAY_BASE_URL=\n", "line 1: CXPAY_BASE_URL is empty"},
		{"cxpay", "\nCXPAY_BASE_URL=' ' # later\n", "line 2: CXPAY_BASE_URL is empty"},
		{"honeymoney", "HONEYMONEY_TOKEN_URL=", "HONEYMONEY_TOKEN_URL is empty"},
		{"cxpay", "CXPAY_BASEURL=" + url, "nothing reads CXPAY_BASEURL. Did you mean CXPAY_BASE_URL?"},
		{"cxpay", "cxpay_base_url=" + url, "cxpay_base_url"},
		{"cxpay", "CX_PAY_BASE_URL=" + url, "CX_PAY_BASE_URL"},
		{"cxpay", "CXPYA_BASE_URL=" + url, "CXPYA_BASE_URL"},
		{"cxpay", "CXPAY_BASE_URI=" + url + "\nCXPAY_BASE_URL=http://127.0.0.1:2", "CXPAY_BASE_URI"},
		{"wundertrading", "WUNDERTRADING_API_URL=" + url, "Did you mean WUNDERTRADING_BASE_URL?"},
		{"honeymoney", "HONEYMONEY_TOKENURL=" + url, "Did you mean HONEYMONEY_TOKEN_URL?"},
		{"yandexrouting", "YANDEX_BASE_URL=" + url, "Did you mean YANDEXROUTING_BASE_URL?"},
		{"honeymoney", "HONEYMONEY_AUTH_URL=" + url, "nothing reads HONEYMONEY_AUTH_URL"},
		{"cxpay", "CXPAY_APIKEY=key", "Did you mean CXPAY_API_KEY?"},
		{"honeymoney", "HONEYMONEY_API_SECRET=\xef\xe0\xf0", "HONEYMONEY_API_SECRET is not UTF-8"},
	} {
		t.Run(test.want, func(t *testing.T) {
			clienttest.StartInEnv(t)
			r := execute(t, "", "sign", test.provider, "GET", "/a", "--env-file", save(t, test.file))
			assert.Equal(t, exitUsage, r.status)
			assert.Contains(t, r.stderr, test.want)
		})
	}

	t.Setenv("HONEYMONEY_API_SECRET", "secret")
	t.Setenv("HONEYMONEY_BASE_URL", "")
	r := execute(t, "HONEYMONEY_BASE_URL="+url+"\nHONEYMONEY_BASE_URL=", "sign", "honeymoney", "GET", "/a", "--env-file", "-")
	assert.Contains(t, r.stderr, "line 2: HONEYMONEY_BASE_URL is empty")
	for _, harmless := range []string{
		"HONEYMONEY_BASE_URL=\n# caf\xe9\nGREETING=caf\xe9", "BASE_URL=" + url + "\nCXPAY_BASEURL=" + url,
		"HONEYMONEY_BASE_URL=" + url + "\nHONEYMONEY_HOST=shop\nHONEYMONEY_BASE_URL_2=https://spare.example",
	} {
		succeed(t, "sign", "honeymoney", "GET", "/a", "--env-file", save(t, harmless))
	}
	clienttest.StartInEnv(t)
	succeed(t, "sign", "cxpay", "GET", "/a", "--env-file", save(t, "CXPAY_BASE_URL="+url+"\nWXPAY_BASE_URL=https://a.example\nCXPAY_BASE_URL_QA=https://b.example"))
}

// Setting a variable takes time in proportion to the environment's size, so a long file is quick only if few are set.
func TestOnlyTheVariablesThatAreReadAreSet(t *testing.T) {
	t.Setenv("HONEYMONEY_API_SECRET", "")
	t.Setenv("NO_COLOR", "")
	var file strings.Builder
	for i := range 2000 {
		fmt.Fprintf(&file, "SERVICE%d_API_KEY=x\n", i)
	}
	before := len(os.Environ())
	succeed(t, "sign", "honeymoney", "GET", "/a", "--env-file", save(t, file.String()+"HONEYMONEY_API_SECRET=secret\nNO_COLOR=1"))
	assert.Len(t, os.Environ(), before)
	assert.Equal(t, "1", os.Getenv("NO_COLOR"))
}
