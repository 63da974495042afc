package solve

import "context"

type exact struct{}

func (r *run) startChild() error { return nil }
func (r *run) closeChild()       {}
func (r *run) checkForm() error  { return nil }

func (r *run) improve(ctx context.Context) { r.searchAlone(ctx) }
