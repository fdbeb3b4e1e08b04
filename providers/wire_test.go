package providers_test

import (
	"bytes"
	"io"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/internal/contract"
	"github.com/countersign/countersign/internal/dev/clienttest"
	"github.com/countersign/countersign/internal/payload"
)

// A wire is what one call sent.
type wire struct{ Method, Target, Body string }

// TestTypedAndStockClientsSendTheSame gives both clients of every operation the same arguments, in several shapes.
func TestTypedAndStockClientsSendTheSame(t *testing.T) {
	box := clienttest.StartInEnv(t)
	var sent []wire
	var contentType string
	via := &http.Client{Transport: clienttest.Transport(func(r *http.Request) (*http.Response, error) {
		var body []byte
		if r.Body != nil {
			body, _ = io.ReadAll(r.Body)
		}
		sent, contentType = append(sent, wire{r.Method, r.URL.RequestURI(), string(body)}), r.Header.Get("Content-Type")
		// A refusal, so that no call is retried or looked up.
		return &http.Response{StatusCode: http.StatusBadRequest, Body: io.NopCloser(strings.NewReader(`{"message":"No."}`))}, nil
	})}
	for provider, connect := range enrolled {
		typed, stock := connect(t, box, via)
		spec, err := contract.Load(provider)
		require.NoError(t, err)
		for _, op := range spec.Operations {
			for name, reshape := range shapes {
				t.Run(provider+"/"+op.Name()+"/"+name, func(t *testing.T) {
					method := typed.MethodByName(op.Name())
					args, _ := arguments(t, op, method.Type())
					for _, arg := range args[1:] {
						reshape(arg, true)
					}
					sent = nil
					results := method.Call(args)
					require.Len(t, sent, 1, "%v", results[len(results)-1])

					twin := stock.MethodByName(op.Name())
					if payload.IsMultipart(http.Header{"Content-Type": {contentType}}) {
						// The stock client builds no form, but it must pass one on unchanged.
						twin = stock.MethodByName(op.Name() + "WithBody")
						args = append(args[:len(args)-1], reflect.ValueOf(contentType), reflect.ValueOf(bytes.NewReader([]byte(sent[0].Body))))
					}
					results = twin.Call(stockArguments(twin.Type(), args))
					require.Len(t, sent, 2, "%v", results[1])
					require.NoError(t, results[0].Interface().(*http.Response).Body.Close())
					assert.Equal(t, sent[0], sent[1])
				})
			}
		}
	}
}

// stockArguments adds the struct of header parameters that only the stock method takes.
func stockArguments(method reflect.Type, args []reflect.Value) []reflect.Value {
	for i := range method.NumIn() - 1 {
		if in := method.In(i); len(args) < method.NumIn()-1 && in.Kind() == reflect.Pointer && strings.HasSuffix(in.Elem().Name(), "Params") {
			return slices.Insert(args, i, reflect.Zero(in))
		}
	}
	return args
}

// shapes rewrite an argument in which everything is set. required says that the typed method refuses a zero value.
var shapes = map[string]func(v reflect.Value, required bool){
	"awkward": reshaper(func(v reflect.Value, _ bool) bool {
		switch {
		case v.Kind() == reflect.String:
			v.SetString(`a b+c/d,e&f=g?h#i%j@k:l;m[n]<o>"é'*$~` + "\u2028")
		case v.Type() == reflect.TypeFor[time.Time]():
			v.Set(reflect.ValueOf(time.Date(2026, 1, 15, 9, 0, 0, 120_000_000, time.FixedZone("", 3*3600))))
		case v.Kind() == reflect.Slice && v.Type().Elem().Kind() == reflect.String:
			v.Set(reflect.AppendSlice(v, v))
		}
		return true
	}),
	"least": reshaper(func(v reflect.Value, required bool) bool {
		if !required || v.Kind() == reflect.Slice && v.Type().Elem().Kind() == reflect.Struct {
			v.SetZero()
		}
		return required
	}),
	"empty": reshaper(func(v reflect.Value, required bool) bool {
		switch {
		case required:
		case v.Kind() == reflect.Slice && v.Type().Elem().Kind() != reflect.Uint8:
			v.SetLen(0)
		case v.Kind() == reflect.Pointer && !v.IsNil() && v.Elem().Kind() != reflect.Struct:
			v.Elem().SetZero()
		}
		return true
	}),
}

// reshaper applies change to a value, and to each of its parts for as long as change returns true.
func reshaper(change func(v reflect.Value, required bool) bool) func(reflect.Value, bool) {
	var walk func(reflect.Value, bool)
	walk = func(v reflect.Value, required bool) {
		if !change(v, required) {
			return
		}
		switch v.Kind() {
		case reflect.Pointer:
			if !v.IsNil() {
				walk(v.Elem(), required)
			}
		case reflect.Slice:
			for i := range v.Len() {
				walk(v.Index(i), required)
			}
		case reflect.Struct:
			for field, inner := range v.Fields() {
				// Only the typed method makes up the id by which a write is looked up, so those stay as they are.
				if tag := field.Tag.Get("json"); tag != "" && tag != "-" && field.Name != "ClientID" && field.Name != "ExtID" {
					walk(inner, !strings.Contains(tag, ",omit"))
				}
			}
		default:
		}
	}
	return walk
}
