//! Runs an example service under the audit.

use apifault::audit::Audit;
use apifault_examples::Service;

/// Fails the test, when it is dropped, unless the service's spec lists each answer.
pub struct Audited(pub Audit);

impl Audited {
    pub fn of(service: Service) -> Self {
        Self(Audit::new(&service.openapi()).unwrap())
    }

    /// Also gives the URL.
    pub async fn spawn(service: Service) -> (Self, String) {
        let audited = Self::of(service);
        let url = apifault_examples::spawn(service.app().layer(audited.0.clone())).await.unwrap();
        (audited, url)
    }
}

impl Drop for Audited {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.0.assert_clean();
        }
    }
}
