//! From paths to worlds: what their files hold, their backups, selections in them, their logs and their check-up.

pub(crate) mod backup;
pub(crate) mod check;
pub(crate) mod explore;
pub(crate) mod facts;
pub(crate) mod layout;
pub(crate) mod logs;
pub(crate) mod selection;
