package providers_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/internal/contract"
	"github.com/countersign/countersign/internal/dev/clienttest"
	"github.com/countersign/countersign/internal/rest"
	"github.com/countersign/countersign/internal/schemes"
	"github.com/countersign/countersign/providers/honeymoney"
	"github.com/countersign/countersign/providers/iexexchanger"
	"github.com/countersign/countersign/sandbox"
)

// enrolled makes each provider's typed client, from the environment, and a stock client that sends through it. Generated files fill it.
var enrolled = map[string]func(t *testing.T, box *sandbox.Server, via *http.Client) (typed, stock reflect.Value){}

func enrol[Typed, Stock, Doer, StockOption any](
	provider string, fromEnv func(...rest.Option) (*Typed, error), newStock func(string, ...StockOption) (*Stock, error), withDoer func(Doer) StockOption,
) {
	enrolled[provider] = func(t *testing.T, box *sandbox.Server, via *http.Client) (reflect.Value, reflect.Value) {
		t.Helper()
		env := func(suffix string) string { return box.Env()[strings.ToUpper(provider)+suffix] }
		tokenURL := env("_TOKEN_URL")
		split := clienttest.Transport(func(r *http.Request) (*http.Response, error) {
			if r.URL.String() == tokenURL { // not a call of the API's
				return box.HTTPClient().Transport.RoundTrip(r)
			}
			return via.Transport.RoundTrip(r)
		})
		typed, err := fromEnv(func(s *rest.Settings) { s.HTTPClient, s.Limiter = &http.Client{Transport: split}, nil })
		require.NoError(t, err)
		stock, err := newStock(env("_BASE_URL"), withDoer(any(typed).(Doer)))
		require.NoError(t, err)
		return reflect.ValueOf(typed), reflect.ValueOf(stock)
	}
}

// TestEveryOperation calls each operation of each spec with every parameter and field set. The sandbox verifies and validates it.
func TestEveryOperation(t *testing.T) {
	box := clienttest.StartInEnv(t, sandbox.WithSpecReplies())
	spy := clienttest.Watch(box)
	require.ElementsMatch(t, schemes.Names(), slices.Collect(maps.Keys(enrolled)))
	for provider, connect := range enrolled {
		client, _ := connect(t, box, spy.Client)
		spec, err := contract.Load(provider)
		require.NoError(t, err)
		require.NoError(t, spec.Operations[0].Spec.Validate(t.Context()), "the spec must be valid OpenAPI")
		scheme, err := schemes.Find(provider)
		require.NoError(t, err)

		for _, op := range spec.Operations {
			t.Run(provider+"/"+op.Name(), func(t *testing.T) {
				assert.NotEmpty(t, op.Operation.Description)
				method := client.MethodByName(op.Name())
				require.True(t, method.IsValid(), "the client has no such method")

				args, body := arguments(t, op, method.Type())
				results := method.Call(args)
				require.Nil(t, results[len(results)-1].Interface())
				if len(results) == 2 {
					assert.False(t, reflect.Indirect(results[0]).IsZero(), "the result is empty")
				}

				last := len(spy.Queries()) - 1
				seen := box.Requests()[len(box.Requests())-1]
				assert.Equal(t, op.Name(), seen.Operation)
				assert.Equal(t, op.Retry == "keyed", seen.IdempotencyKey != "")
				assert.True(t, op.Security == "" || seen.Header.Get(scheme.SignatureHeader) != "", "it was not signed")
				query, err := url.ParseQuery(spy.Queries()[last])
				require.NoError(t, err)
				for name := range queryParameters(op) {
					assert.Contains(t, query, name)
				}
				if body != nil {
					assert.JSONEq(t, string(body), spy.Bodies()[last], "every field of the spec must reach the wire")
				}
				checkIterator(t, op, client, args)
			})
		}
	}
}

func checkIterator(t *testing.T, op *contract.Operation, client reflect.Value, args []reflect.Value) {
	t.Helper()
	parameters := queryParameters(op)
	if parameters["page"] == nil && parameters["pageNumber"] == nil && parameters["cursor"] == nil && parameters["page_token"] == nil {
		return
	}
	method := client.MethodByName("All" + strings.TrimPrefix(op.Name(), "List"))
	require.True(t, method.IsValid(), "a paged list needs an iterator")
	if strings.Contains(method.Type().Out(0).String(), "RawMessage") {
		return // the spec has no shape to make items from
	}
	items := 0
	for _, err := range method.Call(args)[0].Seq2() {
		require.Nil(t, err.Interface())
		items++
	}
	assert.Equal(t, 1, items)
}

func queryParameters(op *contract.Operation) map[string]*openapi3.Schema {
	schemas := map[string]*openapi3.Schema{}
	for _, p := range append(op.Operation.Parameters, op.PathItem.Parameters...) {
		if p.Value.In == "query" {
			schemas[p.Value.Name] = p.Value.Schema.Value
		}
	}
	return schemas
}

// arguments makes a method's arguments from the spec, and returns the JSON body that they should become.
func arguments(t *testing.T, op *contract.Operation, method reflect.Type) (args []reflect.Value, body []byte) {
	t.Helper()
	file := iexexchanger.File{Name: "proof.png", Reader: strings.NewReader("image")}
	args = append(args, reflect.ValueOf(t.Context()))
	for i := 1; i < method.NumIn()-1; i++ {
		arg := reflect.New(method.In(i))
		var sample []byte
		switch target := arg.Interface().(type) {
		case *string:
			*target = "0b0e6f0e-58b1-4f0c-9d57-3f6a1c2d4e5f"
		case *int64:
			*target = 7
		case *iexexchanger.File:
			*target = file
		case *honeymoney.AppealRequest:
			*target = honeymoney.AppealRequest{TransactionID: 7, Amount: honeymoney.MustDecimal("1.50"), Images: []honeymoney.File{file}}
		default:
			if method.In(i).Kind() == reflect.Pointer {
				object := openapi3.NewObjectSchema().WithProperties(queryParameters(op))
				sample = contract.Sample(object)
			} else {
				sample = contract.Sample(op.Operation.RequestBody.Value.Content["application/json"].Schema.Value)
				body = sample
			}
			require.NoError(t, json.Unmarshal(sample, target), "%s", sample)
		}
		args = append(args, arg.Elem())
	}
	return args, body
}

// TestNoResultIsASilentZero answers every operation that has a typed result with objects that are not that result.
func TestNoResultIsASilentZero(t *testing.T) {
	// These results are a status or a message, so they hand the caller what was said.
	says := map[string]string{"Ping": "status", "GetHealth": "status", "GetOrderStatus": "status", "CheckToken": "message"}
	envelopes := map[string]string{"iexexchanger": `{"state":0,"result":%s}`, "wundertrading": `{"code":200,"result":%s}`}
	box := clienttest.StartInEnv(t)
	var reply string
	via := &http.Client{Transport: clienttest.Transport(func(*http.Request) (*http.Response, error) {
		return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(strings.NewReader(reply))}, nil
	})}
	tested := 0
	for provider, connect := range enrolled {
		client, _ := connect(t, box, via)
		spec, err := contract.Load(provider)
		require.NoError(t, err)
		for _, op := range spec.Operations {
			method := client.MethodByName(op.Name())
			result := method.Type().Out(0)
			if result.Kind() != reflect.Pointer && result.Kind() != reflect.Slice || result.Elem().Kind() != reflect.Struct || result.Elem().Name() == "RawPage" {
				continue
			}
			tested++
			for _, object := range []string{`null`, `{}`, `{"id":0}`, `{"id":null}`, `{"status":"error"}`, `{"message":"try later"}`} {
				if word := says[op.Name()]; word != "" && strings.Contains(object, word) {
					continue
				}
				if result.Kind() == reflect.Slice || strings.HasPrefix(result.Elem().Name(), "Page[") {
					object = "[" + object + "]"
				}
				for _, reply = range []string{object, fmt.Sprintf(cmp.Or(envelopes[provider], "%s"), object)} {
					args, _ := arguments(t, op, method.Type())
					assert.NotNil(t, method.Call(args)[1].Interface(), "%s %s takes %s for a result", provider, op.Name(), reply)
				}
			}
		}
	}
	assert.Greater(t, tested, 130)
}

func TestTheStringZeroIsAnID(t *testing.T) {
	box := sandbox.Start(t)
	box.Script(sandbox.CXPay, "CreateCheckoutSession", sandbox.Reply{Body: `{"id":"0"}`})
	session, err := box.CXPay().CreateCheckoutSession(t.Context(), checkout)
	require.NoError(t, err)
	assert.Equal(t, "0", session.ID)
}
