package main

import (
	"cmp"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/cmd/countersign/internal/doctor"
	"github.com/countersign/countersign/cmd/countersign/internal/provider"
	"github.com/countersign/countersign/internal/dev/clienttest"
	"github.com/countersign/countersign/sandbox"
)

func examine(t *testing.T, wantStatus int, args ...string) (doctor.Report, map[string]doctor.Check) {
	t.Helper()
	r := execute(t, "", append([]string{"doctor", "--json"}, args...)...)
	require.Equal(t, wantStatus, r.status, r.stdout+r.stderr)
	report, checks := parse[doctor.Report](t, r.stdout), map[string]doctor.Check{}
	assert.Equal(t, wantStatus == exitOK, report.OK)
	for _, check := range report.Checks {
		checks[check.Name] = check
		assert.False(t, check.Status == doctor.Fail && check.Fix == "", "a failure needs a fix: %v", check)
	}
	return report, checks
}

// verifying returns a handler that counts its refusals, and answers a request signed under scheme with an empty object.
func verifying(t *testing.T, scheme auth.Scheme, refusals *int) http.HandlerFunc {
	t.Helper()
	verifier, err := auth.NewVerifier(scheme, servedSecret, auth.VerifierConfig{})
	require.NoError(t, err)
	return func(w http.ResponseWriter, r *http.Request) {
		if verifier.Verify(r) != nil {
			*refusals++
			w.WriteHeader(http.StatusUnauthorized)
		}
		io.WriteString(w, "{}")
	}
}

func TestDoctorFindsNothingWrongWithTheSandboxAndSendsOnlyReads(t *testing.T) {
	for _, opts := range [][]sandbox.Option{nil, {sandbox.WithSpecReplies()}} {
		box := clienttest.StartInEnv(t, opts...)
		for _, p := range provider.All() {
			before := len(box.Requests())
			report, _ := examine(t, exitOK, p.Name)
			require.NotEmpty(t, report.Reads)
			for _, check := range report.Checks {
				assert.Contains(t, []doctor.Status{doctor.Pass, doctor.Skip}, check.Status, "%s: %v", p.Name, report)
			}
			for _, seen := range box.Requests()[before:] {
				assert.True(t, seen.Method == http.MethodGet || strings.HasSuffix(seen.Path, "/token"), "%s %s", seen.Method, seen.Path)
			}
		}
		assert.Empty(t, box.Ledger())
	}
}

func TestDoctorNamesTheSignatureFormThatWorks(t *testing.T) {
	for value, forms := range map[string][]auth.HoneyMoneyForm{
		"default":                 nil,
		"base64":                  {auth.HoneyMoneyBase64},
		"no-question-mark":        {auth.HoneyMoneyNoQuestionMark},
		"base64,no-question-mark": {auth.HoneyMoneyBase64, auth.HoneyMoneyNoQuestionMark},
	} {
		var refusals int
		serve(t, "HONEYMONEY", verifying(t, auth.HoneyMoney(forms...), &refusals))
		t.Setenv("HONEYMONEY_SIGNATURE_FORM", map[string]string{"default": "Base64"}[value])
		report, checks := examine(t, exitFailed, "honeymoney")
		assert.Contains(t, checks["signed read"].Fix, "Set HONEYMONEY_SIGNATURE_FORM="+value+", or in Go use honeymoney.WithSignatureForm(")
		assert.Equal(t, strings.Contains(value, "base64"), strings.Contains(checks["signed read"].Fix, "auth.HoneyMoneyBase64"))
		assert.LessOrEqual(t, refusals, 3)
		assert.Empty(t, report.Reads[0].Problem, "the reads go on in the form that works")

		t.Setenv("HONEYMONEY_SIGNATURE_FORM", value)
		succeed(t, "call", "honeymoney", "ListBanks", "pageSize=7")
		capture := succeed(t, "sign", "honeymoney", "GET", "/a?b=c", "--curl")
		assert.Equal(t, exitOK, execute(t, capture, "explain", "honeymoney", "-").status)
		t.Setenv("HONEYMONEY_SIGNATURE_FORM", map[string]string{"default": "Base64"}[value])
		assert.Equal(t, exitFailed, execute(t, capture, "explain", "honeymoney", "-").status)
	}
}

func TestDoctorNamesTheBaseURLThatWorks(t *testing.T) {
	for given, served := range map[string]string{"/v1": "", "": "/v1", "/dev": "/dev/v1"} {
		answer := verifying(t, auth.CXPay(), new(int))
		url := serve(t, "CXPAY", func(w http.ResponseWriter, r *http.Request) {
			if rest, ok := strings.CutPrefix(r.URL.Path, served); !ok || strings.Count(rest, "/") != 1 {
				w.WriteHeader(http.StatusNotFound)
			} else {
				answer(w, r)
			}
		})
		t.Setenv("CXPAY_BASE_URL", url+given)
		_, checks := examine(t, exitFailed, "cxpay")
		assert.Contains(t, checks["signed read"].Fix, "Set CXPAY_BASE_URL="+url+served+", ")
		t.Setenv("CXPAY_BASE_URL", url+served)
		examine(t, exitOK, "cxpay")
	}
}

func TestDoctorSpendsFewRequestsOnAWrongSecret(t *testing.T) {
	box := clienttest.StartInEnv(t)
	box.SetClockSkew(time.Hour)
	for name, most := range map[string]int{"honeymoney": 5, "cxpay": 3, "iexexchanger": 2, "wundertrading": 2, "yandexrouting": 2} {
		t.Setenv(strings.ToUpper(name)+"_API_SECRET", servedSecret)
		before := len(box.Requests())
		report, checks := examine(t, exitFailed, name)
		assert.Contains(t, checks["signed read"].Fix, strings.ToUpper(name)+"_API_SECRET")
		assert.Empty(t, report.Reads)
		reads := 0
		for _, seen := range box.Requests()[before:] {
			if seen.Method == http.MethodGet {
				reads++
			}
		}
		assert.LessOrEqual(t, reads, most, name)
	}
}

func TestDoctorMeasuresAWrongClock(t *testing.T) {
	box := clienttest.StartInEnv(t)
	for skew, want := range map[time.Duration]string{630 * time.Second: `10m\d+s ahead`, -630 * time.Second: `10m\d+s behind`} {
		box.SetClockSkew(skew)
		_, checks := examine(t, exitOK, "cxpay")
		assert.Equal(t, doctor.Warn, checks["clock"].Status)
		assert.Regexp(t, want, checks["clock"].Detail)
		assert.Equal(t, doctor.Pass, checks["signed read"].Status)
	}
}

func TestDoctorGivesEachFailureItsFix(t *testing.T) {
	untrusted := httptest.NewUnstartedServer(http.NotFoundHandler())
	untrusted.Config.ErrorLog = log.New(io.Discard, "", 0)
	untrusted.StartTLS()
	defer untrusted.Close()
	plain := serve(t, "IEXEXCHANGER", func(w http.ResponseWriter, r *http.Request) {
		switch strings.Split(r.URL.Path, "/")[1] {
		case "site":
			io.WriteString(w, "<!doctype html><p>Welcome")
		case "moved":
			http.Redirect(w, r, "/site", http.StatusMovedPermanently)
		case "listed":
			http.Error(w, `{"state":1,"error":{"code":"ip_not_allowed"}}`, http.StatusForbidden)
		case "gone":
			panic(http.ErrAbortHandler)
		default:
			w.WriteHeader(http.StatusUnauthorized)
		}
	})
	for _, test := range []struct {
		variable, value, check, want string
		status                       int
	}{
		{"IEXEXCHANGER_API_KEY", "", "variables", "IEXEXCHANGER_API_KEY) is missing", exitUsage},
		{"CXPAY_API_SECRET", `"AAAA"`, "variables", "quotes round the value of CXPAY_API_SECRET", exitUsage},
		{"HONEYMONEY_SIGNATURE_FORM", "base32", "variables", "HONEYMONEY_SIGNATURE_FORM must be", exitUsage},
		{"IEXEXCHANGER_BASE_URL", "", "host", "has no default host", exitUsage},
		{"IEXEXCHANGER_BASE_URL", untrusted.URL, "connection", "is not trusted", exitFailed},
		{"IEXEXCHANGER_BASE_URL", "https" + plain[4:], "connection", "does not speak TLS", exitFailed},
		{"IEXEXCHANGER_BASE_URL", plain + "/gone", "connection", "gives no HTTP reply", exitFailed},
		{"HONEYMONEY_TOKEN_URL", plain + "/token", "connection", "gives no token: HTTP 401", exitFailed},
		{"IEXEXCHANGER_BASE_URL", plain + "/site", "signed read", "a web page", exitFailed},
		{"IEXEXCHANGER_BASE_URL", plain + "/moved", "signed read", "redirects are never followed", exitFailed},
		{"IEXEXCHANGER_BASE_URL", plain + "/listed", "signed read", "allow-list", exitFailed},
		{"YANDEXROUTING_API_KEY", "wrong", "signed read", "YANDEXROUTING_API_KEY and", exitFailed},
	} {
		t.Run(test.want, func(t *testing.T) {
			box := clienttest.StartInEnv(t)
			t.Setenv(test.variable, test.value)
			name, _, _ := strings.Cut(test.variable, "_")
			_, checks := examine(t, test.status, name)
			assert.Equal(t, doctor.Fail, checks[test.check].Status)
			assert.Contains(t, checks[test.check].Detail+checks[test.check].Fix, test.want)
			assert.False(t, test.status == exitUsage && len(box.Requests()) > 0)
		})
	}

	t.Setenv("IEXEXCHANGER_BASE_URL", "")
	t.Setenv("IEXEXCHANGER_URL", plain)
	_, checks := examine(t, exitUsage, "iexexchanger")
	assert.Equal(t, "Rename it to IEXEXCHANGER_BASE_URL.", checks["variables"].Fix)
}

func TestDoctorReportsDriftByNameAndType(t *testing.T) {
	box := clienttest.StartInEnv(t)
	box.Script(sandbox.CXPay, "ListPaymentIntents", sandbox.Reply{
		Body: `{"data":[{"id":"1","amount":"50","fee":{"a":1},"metadata":{"k":1}},{"amount":1.5,"fee":{}}],"has_more":false}`,
	})
	box.Script(sandbox.CXPay, "ListPaymentLinks", sandbox.Reply{Status: http.StatusForbidden})
	_, got, _ := strings.Cut(succeed(t, "doctor", "cxpay"), "warn  replies")
	assert.Contains(t, got, "1 of 3 match the spec, 1 differ, 1 could not be read")
	assert.Contains(t, got, `
      ListPaymentIntents
        data[].amount: number, but the spec has integer
        data[].amount: string, but the spec has integer
        data[].fee: object, not in the spec
        data[].id: absent, but the client needs it
        data[].metadata.*: integer, but the spec has string
      ListPaymentLinks: HTTP 403
`)
}

func TestDoctorTakesNoEmptyReplyForAMatch(t *testing.T) {
	box := clienttest.StartInEnv(t)
	box.Script(sandbox.CXPay, "ListPaymentLinks", sandbox.Reply{Body: `{}`})
	assert.Contains(t, succeed(t, "doctor", "cxpay"), "(the reply): empty, but the spec has members")
	box.Script(sandbox.IEXExchanger, "GetAccount", sandbox.Reply{Body: `{"state":0}`})
	assert.Contains(t, succeed(t, "doctor", "iexexchanger"), "GetAccount\n        result: absent")
}

func TestDoctorTellsIEXExchangersShapesApart(t *testing.T) {
	box := clienttest.StartInEnv(t, sandbox.WithSpecReplies())
	_, checks := examine(t, exitOK, "iexexchanger")
	assert.Regexp(t, `^that of the contract \([^)]*ListRoutes[^)]*\)$`, checks["shape"].Detail)

	for operation, result := range map[string]string{
		"GetHealth":          `{"client":{"status":"a"},"limits":{"daily_remaining":1}}`,
		"ListRoutes":         `[{"id":1,"from":{"currency_code":"A"},"rate":"1.5","limits":{"min":"1"}}]`,
		"ListPaymentSystems": `[{"id":1,"currency_code":"A","network":"B","payment":"C"}]`,
	} {
		box.Script(sandbox.IEXExchanger, operation, sandbox.Reply{Body: `{"state":0,"result":` + result + `}`})
	}
	_, checks = examine(t, exitOK, "iexexchanger")
	assert.Contains(t, checks["shape"].Detail, "that of the guides (ListPaymentSystems, ListRoutes, GetHealth)")
	assert.Equal(t, doctor.Pass, checks["replies"].Status, "the guides' shape is no drift")
}

// Every value, every key that is data, and every text of an error holds "canary" or 424242.
func TestNoValueFromAReplyIsInDoctorsReport(t *testing.T) {
	const members = `"id":"canary","amount":424242.5,"status":{"canary":1},"extra":{"canary":"canary"},"canary":"canary",` +
		`"metadata":{"canarykey":424242},"usage":{"canarykey":{"requests":"canary"}},"sorting":{"canarykey":"x"},"balance":{"canarykey":1},` +
		`"canary@example.com":1,"CANARY":1,"canary_424242":1,"\u001bcanary":1`
	object := "{" + members + "}"
	for _, reply := range []sandbox.Reply{
		{Body: `{"state":0,"data":[` + object + `],"items":[` + object + `],"result":` + object + "," + members + "}"},
		{Body: `{"state":0,"result":[` + object + `]}`},
		{Body: `[` + object + `]`},
		{Body: `{"canarykey":[{"code":424242}]}`},
		{Body: `canary`},
		{Status: http.StatusUnauthorized, Body: `{"state":1,"code":424242,"message":"canary","title":"canary","error":{"code":"canary","message":"canary"}}`},
	} {
		for _, p := range provider.All() {
			serve(t, strings.ToUpper(p.Name), func(w http.ResponseWriter, _ *http.Request) {
				w.Header().Set("X-Request-Id", "canary")
				w.WriteHeader(cmp.Or(reply.Status, http.StatusOK))
				io.WriteString(w, reply.Body)
			})
			t.Setenv("YANDEXROUTING_OAUTH_TOKEN", servedKey)
			r := execute(t, "", "doctor", p.Name, "--json")
			if reply.Status == 0 {
				require.NotEmpty(t, parse[doctor.Report](t, r.stdout).Reads, r.stdout)
			}
			assert.NotRegexp(t, "(?i)canary|424242|"+servedKey+"|"+servedSecret, r.stdout+r.stderr)
		}
	}
}

func TestDoctorStopsReadingAtTheRateLimit(t *testing.T) {
	for _, status := range []int{http.StatusTooManyRequests, http.StatusOK} {
		var mu sync.Mutex
		var requests int
		serve(t, "IEXEXCHANGER", func(w http.ResponseWriter, _ *http.Request) {
			mu.Lock()
			defer mu.Unlock()
			if requests++; requests >= 3 {
				w.Header().Set("X-RateLimit-Remaining", "0")
				w.Header().Set("X-RateLimit-Reset", fmt.Sprint(time.Now().Add(time.Hour).Unix()))
				w.WriteHeader(status)
			}
			io.WriteString(w, `{"state":0}`)
		})
		report, checks := examine(t, exitOK, "iexexchanger")
		assert.Equal(t, 3, requests)
		assert.Equal(t, doctor.Warn, checks["replies"].Status)
		assert.Equal(t, "not sent, to keep within the rate limit", report.Reads[len(report.Reads)-1].Problem)
	}
}

func TestDoctorShowsNoKeyThatMayBeData(t *testing.T) {
	box := clienttest.StartInEnv(t)
	const intent = `"id":"1","amount":1,"currency":"USD","status":"succeeded","livemode":true,"metadata":{},"description":"Petrov"`
	for _, test := range []struct {
		provider               sandbox.Provider
		operation, body, shown string
	}{
		{sandbox.CXPay, "ListPaymentIntents", `{"data":[{` + intent + `,"cus_PetrovNV2Hib":1,"pi_3petrov":1,"petrov":1,"zeta_quux":1}]}`, "data[].zeta_quux"},
		{sandbox.CXPay, "ListPaymentIntents", `{"data":[{"id":"1","ivan_petrov":1,"order_count":1}]}`, "data[].order_count"},
		{sandbox.IEXExchanger, "GetHealth", `{"state":0,"result":{"client":{"status":"a","api_access":true,"petrov":1}}}`, "client.*"},
	} {
		box.Script(test.provider, test.operation, sandbox.Reply{Body: test.body})
		out := succeed(t, "doctor", string(test.provider))
		assert.NotRegexp(t, "(?i)petrov", out)
		assert.Contains(t, out, ".*: integer, not in the spec")
		assert.Contains(t, out, test.shown+": integer, not in the spec")
	}
}

func TestDoctorSaysWhenOnlyTheTokenIsLive(t *testing.T) {
	clienttest.StartInEnv(t)
	t.Setenv("HONEYMONEY_TOKEN_URL", "")
	t.Setenv("HONEYMONEY_API_SECRET", "") // so that nothing is sent
	t.Setenv("HONEYMONEY_SIGNATURE_FORM", "base32")
	_, checks := examine(t, exitUsage, "honeymoney")
	assert.Contains(t, checks["host"].Detail, "tokens from the live service")
}
