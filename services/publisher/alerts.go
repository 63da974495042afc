package publisher

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/labroute/labroute/services/internal/adapter/webhook"
	"github.com/labroute/labroute/services/internal/store/alerts"
)

// alertPatience is how long an alert is tried before it is given up.
const alertPatience = 24 * time.Hour

// postAlert posts an alert to the webhook. If it returns an error, the alert is tried again.
func (s *Service) postAlert(ctx context.Context, alert *alerts.Message, body []byte) error {
	if time.Since(alert.At) > alertPatience {
		s.webhookPosts.WithLabelValues("given_up").Inc()
		s.logger.Error("gave up on posting an alert", "network", alert.Network, "date", alert.Date, "alert", alert.ID)
		return nil
	}
	err := s.webhook.Post(ctx, alert.ID, body)
	if errors.Is(err, webhook.ErrBadURL) {
		return err // nothing was posted, so nothing is counted
	}
	if err != nil {
		s.webhookPosts.WithLabelValues("failed").Inc()
		return fmt.Errorf("post an alert to the webhook: %w", err)
	}
	s.webhookPosts.WithLabelValues("delivered").Inc()
	return nil
}
