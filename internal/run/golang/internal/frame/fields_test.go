package frame

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/run/worker/wire"
)

// fill gives every field a value of its own, so that a field which a Codec forgets shows.
func fill(v reflect.Value, next *int64) {
	*next += 61
	switch v.Kind() {
	case reflect.String:
		v.SetString(strings.Repeat("é\xff", int(*next)%100+1))
	case reflect.Int, reflect.Int64:
		v.SetInt([]int64{*next, -*next, math.MaxInt32}[*next%3])
	case reflect.Struct:
		for i := range v.NumField() {
			fill(v.Field(i), next)
		}
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fill(v.Index(0), next)
		fill(v.Index(1), next)
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem(), next)
	}
}

func roundTrip[T any](t *testing.T, sent T, fields func(*Codec, *T)) {
	t.Helper()
	var out Codec
	fields(&out, &sent)
	for size := range len(out.Out) + 1 {
		var got T
		in := Codec{Reading: true, In: string(out.Out[:size])}
		fields(&in, &got)
		if whole := size == len(out.Out); in.Damaged == whole || whole && !reflect.DeepEqual(got, sent) {
			t.Fatalf("from %d of %d bytes, damaged is %v, and the message is\n%+v, not\n%+v", size, len(out.Out), in.Damaged, got, sent)
		}
	}
}

func TestMessagesArriveWholeOrDamaged(t *testing.T) {
	var request wire.Request
	var reply wire.Reply
	fill(reflect.ValueOf(&request).Elem(), new(int64))
	fill(reflect.ValueOf(&reply).Elem(), new(int64))
	request.ID, request.Limits.Steps = "", math.MaxInt64
	roundTrip(t, request, (*Codec).Request)
	roundTrip(t, wire.Reply{Tree: reply.Tree, Fault: reply.Fault}, (*Codec).Reply)
	roundTrip(t, wire.Reply{}, (*Codec).Reply)
}

// Student code can write anything to the supervisor.
func FuzzReply(f *testing.F) {
	f.Add("\xff\xff\xff\xff\xff\xff\xff\xff\xff\x01")
	f.Add("\xff\xff\xff\xff\x07abc")
	f.Add(strings.Repeat("\x80", 40) + "\x01")
	f.Fuzz(func(t *testing.T, data string) {
		var reply wire.Reply
		(&Codec{Reading: true, In: data}).Reply(&reply)
		if len(reply.Tree) > len(data) {
			t.Errorf("%d bytes gave %d nodes", len(data), len(reply.Tree))
		}
	})
}
