package yandexrouting_test

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/providers/yandexrouting"
)

const taskFile = `{"depot":{"id":0,"point":{"lat":59.9,"lon":30.3}},"locations":[{"id":1,"point":{"lat":59.95,"lon":30.4}}],` +
	`"vehicles":[{"id":"v1"}],"options":{"time_zone":3}}`

// planner answers every call with reply, and keeps the last body in sent.
func planner(t *testing.T, reply string, sent *[]byte) *yandexrouting.Client {
	t.Helper()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		*sent, _ = io.ReadAll(r.Body)
		io.WriteString(w, reply)
	}))
	t.Cleanup(server.Close)
	client, err := yandexrouting.New(yandexrouting.Credentials{APIKey: "example-key"}, yandexrouting.WithBaseURL(server.URL))
	require.NoError(t, err)
	return client
}

func readTask(t *testing.T, old, replacement string) (file string, task yandexrouting.MVRPTask, err error) {
	t.Helper()
	require.Contains(t, taskFile, old)
	file = strings.Replace(taskFile, old, replacement, 1)
	err = json.Unmarshal([]byte(file), &task)
	return file, task, err
}

func TestATaskFileGoesOutAsItCame(t *testing.T) {
	var sent []byte
	client := planner(t, `{"id":"t"}`, &sent)
	for _, change := range [][2]string{
		{`"id":"v1"`, `"id":"v1","depot_id":[0]`},
		{`"id":"v1"`, `"id":"v1","cost":"250 + 9 * 2"`},
		{`"id":"v1"`, `"id":"v1","cost":{"km":"8.50","hour":100},"tags":[7,"cold"],"capacity":[],"max_runs":""`},
		{`"id":"v1"`, `"id":"v1","ref":null,"shifts":[null,{"id":1,"hard_window":1}]`},
		{`"id":0`, `"id":0,"ref":17,"title":"","service_duration_s":{"fixed":60,"new":1}`},
		{`"id":1`, `"id":1,"ref":17,"service_duration_s":"300","hard_window":false,"shipment_size":null,"new":[1.10]`},
		{`"lat":59.95,"lon":30.4`, `"lat":"59.95","lon":0,"floor":3`},
	} {
		file, task, err := readTask(t, change[0], change[1])
		require.NoError(t, err, file)
		_, err = client.AddMVRPTask(t.Context(), nil, task)
		require.NoError(t, err, file)
		assert.JSONEq(t, file, string(sent))
	}
}

func TestAChangeAfterReadingIsWhatGoesOut(t *testing.T) {
	_, task, err := readTask(t, `"id":0`, `"id":0,"ref":17`)
	require.NoError(t, err)
	assert.Equal(t, "17", *task.Depot.Ref)
	task.Depot.Ref = new("north")
	sent, err := json.Marshal(task)
	require.NoError(t, err)
	assert.JSONEq(t, strings.Replace(taskFile, `"id":0`, `"id":0,"ref":"north"`, 1), string(sent))

	_, task, err = readTask(t, `"id":"v1"`, `"id":"v1","depot_id":[0,1]`)
	require.NoError(t, err)
	task.Vehicles[0].DepotID = yandexrouting.IntID(2)
	_, err = json.Marshal(task)
	require.ErrorContains(t, err, `Vehicles[0]: "depot_id" is both a field and in Extra`)
}

func TestReadingATaskInventsNoPoint(t *testing.T) {
	const point = `"point":{"lat":59.95,"lon":30.4}`
	for _, test := range [][3]string{
		{`"lon":30.4`, `"lng":30.4`, "locations.0.point: an object without lon"},
		{`"lon":30.4`, `"lon":null`, "locations.0.point: an object without lon"},
		{`"lon":30.4`, `"lon":""`, "locations.0.point.lon: a string where a number belongs"},
		{point, `"Point":{"lat":1,"lon":2}`, "locations.0: an object without point"},
		{point, `"point":null`, "locations.0: an object without point"},
		{point, `"point":[]`, "locations.0.point: an object without lat"},
		{point, `"point":[59.95,30.4]`, "locations.0.point: an array where an object belongs"},
		{point + "}", point + "},null", "locations.1: an object without point"},
		{`"point":{"lat":59.9,"lon":30.3}`, `"title":"north"`, "depot: an object without point"},
	} {
		file, _, err := readTask(t, test[0], test[1])
		require.ErrorContains(t, err, test[2], file)
	}
}

func TestOddMembersDoNotCostABilledPlan(t *testing.T) {
	const result = `{"id":"t","result":{"solver_status":"SOLVED","options":{"quality":"low"},"vehicles":[{"id":1,"cost":"250 + 9 * 2"}],` +
		`"routes":[{"route":[{"arrival_time_s":"10:00","violations":{"type":"LATE"},"node":{"value":{"id":1,"point":{"lat":59.95}}}}]}]}}`
	var reply auth.Reply
	task, err := planner(t, result, new([]byte)).GetMVRPResult(t.Context(), "t", yandexrouting.WithReply(&reply))
	require.NoError(t, err)
	stop := task.Result.Routes[0].Route[0]
	assert.Equal(t, `"250 + 9 * 2"`, string(task.Result.Vehicles[0].Extra["cost"]))
	assert.Equal(t, `"10:00"`, string(stop.Extra["arrival_time_s"]))
	assert.Equal(t, "1", stop.Node.Value.ID.String())
	assert.Zero(t, stop.Node.Value.Point, "half a point is none")
	require.Len(t, reply.Mismatches, 4)
	assert.Equal(t, "result.routes.0.route.0.node.value.point", reply.Mismatches[3].Path)

	stored, err := json.Marshal(task)
	require.NoError(t, err)
	var back yandexrouting.TaskResult
	require.NoError(t, json.Unmarshal(stored, &back))
	assert.Equal(t, task, &back)
	assert.True(t, back.Done)
}
