package report

import (
	"reflect"
	"slices"
	"strings"
)

// redacted returns a tidy copy of r that tells nothing of a hidden case but that
// it failed, and its hint. Every output starts from it, apart from the
// instructor's results.json and class page.
func redacted(r *Results) *Results {
	public := rebuilt(r, filter{validUTF8, redactedFailure})
	for i, s := range public.Submissions {
		// A review flag may quote the cause of a failure.
		for j, flag := range s.Review {
			for _, cause := range secretCauses(&r.Submissions[i]) {
				flag.Detail = strings.ReplaceAll(flag.Detail, validUTF8(cause), "(a hidden case)")
			}
			s.Review[j] = flag
		}
	}
	return public
}

// secretCauses gives the causes that only hidden cases have, the longest first.
func secretCauses(s *Submission) []string {
	var causes []string
	open := map[string]bool{"": true}
	for _, it := range s.Items {
		for _, f := range it.Failures {
			open[f.Hint] = true
			open[f.Cause] = open[f.Cause] || !f.Hidden
			causes = append(causes, f.Cause)
		}
	}
	causes = slices.DeleteFunc(causes, func(cause string) bool { return open[cause] })
	slices.SortStableFunc(causes, func(a, b string) int { return len(b) - len(a) })
	return causes
}

func redactedFailure(f Failure) Failure {
	if !f.Hidden {
		return f
	}
	return Failure{Hidden: true, Hint: f.Hint}
}

// tidy returns a deep copy of v with no nil slice and no invalid UTF-8. Such a
// value survives JSON unchanged, so merged shards report exactly as one run does.
func tidy[T any](v T) T {
	return rebuilt(v, filter{text: validUTF8})
}

// forPage returns a deep copy of v in which every string is printable.
func forPage[T any](v T) T {
	return rebuilt(v, filter{text: printable})
}

// A filter rewrites each string and, optionally, each Failure.
type filter struct {
	text    func(string) string
	failure func(Failure) Failure
}

// rebuilt copies by reflection so that a Failure in a field added later cannot
// slip past the filter.
func rebuilt[T any](v T, by filter) T {
	detach(reflect.ValueOf(&v).Elem(), by)
	return v
}

// detach replaces all that v refers to by filtered copies.
func detach(v reflect.Value, by filter) {
	switch v.Kind() {
	case reflect.String:
		v.SetString(by.text(v.String()))
	case reflect.Pointer:
		if !v.IsNil() {
			fresh := reflect.New(v.Type().Elem())
			fresh.Elem().Set(v.Elem())
			v.Set(fresh)
			detach(fresh.Elem(), by)
		}
	case reflect.Slice:
		fresh := reflect.MakeSlice(v.Type(), v.Len(), v.Len())
		reflect.Copy(fresh, v)
		v.Set(fresh)
		for i := range v.Len() {
			detach(v.Index(i), by)
		}
	case reflect.Struct:
		if f, ok := v.Addr().Interface().(*Failure); ok && by.failure != nil {
			*f = by.failure(*f)
		}
		for i := range v.NumField() {
			if v.Field(i).CanSet() {
				detach(v.Field(i), by)
			}
		}
	}
}
