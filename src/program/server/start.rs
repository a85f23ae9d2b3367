//! Opens the store, makes the dictionary `default`, and serves.

use std::sync::Arc;

use anyhow::ensure;
use tracing::{info, warn};

use super::listen;
use super::settings::Settings;
use super::shared::Server;
use super::state::{AsFlags, Catalog, Change, DEFAULT, Header, Loader, Name};
use super::updater::{self, Replica, update_channel};

/// Serves until SIGINT or SIGTERM. `first_words` is called only if there is no dictionary `default` yet.
pub(crate) fn run(
    settings: Settings,
    first_words: Option<impl FnOnce(&mut Loader) -> anyhow::Result<()>>,
) -> anyhow::Result<()> {
    Arc::clone(&settings.secrets).reload_on_hangup()?;
    info!(version = env!("CARGO_PKG_VERSION"), pid = std::process::id(), "starting");
    let (updates, receiver) = update_channel();
    let mut replica = match &settings.store {
        Some(place) => {
            let accept = |catalog: &Catalog| check_flags(catalog, &settings);
            let (store, catalog) = place.open(&settings.base, updates.waker(), accept)?;
            Replica::new(Some(store), catalog)
        }
        None => Replica::new(None, Catalog::default()),
    };
    if replica.catalog().get(DEFAULT).is_none() {
        let header = Header { follows_flags: true, ..Header::new(settings.matching.clone()) };
        let mut loader = Loader::new(header, &settings.base);
        if let Some(read) = first_words {
            read(&mut loader)?;
        }
        create_default(&mut replica, loader, &settings)?;
    } else if first_words.is_some() {
        warn!(
            "--words is not read, nor is --allow, since the store already holds the dictionary \"default\"",
        );
    }
    report_contents(&replica.catalog(), &settings);

    let server = Server::new(settings, Arc::clone(replica.published()), updates)?;
    let updater = updater::spawn(replica, receiver, &server.settings)?;
    let served = listen::serve(&server);
    server.updates.close();
    served.and(updater.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))?;
    info!("stopped");
    Ok(())
}

/// The flags bind `default` only as long as it is the dictionary that they made. So a server still starts
/// with its usual command line after another dictionary was renamed onto `default`.
fn check_flags(catalog: &Catalog, settings: &Settings) -> anyhow::Result<()> {
    let Some(default) = catalog.get(DEFAULT) else { return Ok(()) };
    let (stored, given) = (&default.header.options, &settings.matching);
    if stored != given {
        let (stored, given) = (AsFlags(stored), AsFlags(given));
        ensure!(!default.header.follows_flags, "its options differ: it was made with {stored}, not {given}");
        warn!(
            "the dictionary \"default\" was renamed or loaded into place, and keeps its own options: {stored}"
        );
    }
    Ok(())
}

fn create_default(replica: &mut Replica, loader: Loader, settings: &Settings) -> anyhow::Result<()> {
    let create = Change::Create { name: Name::of_default(), dictionary: Arc::new(loader.finish()?) };
    replica.wait_for_lock()?;
    if replica.catalog().get(DEFAULT).is_some() {
        // Another server was quicker.
        replica.release();
        return check_flags(&replica.catalog(), settings);
    }
    replica.commit(&[create], &[])?;
    Ok(())
}

fn report_contents(catalog: &Catalog, settings: &Settings) {
    let words = catalog.words();
    let contents = match catalog.len() {
        1 => format!("{words} words"),
        dictionaries => format!("{words} words in {dictionaries} dictionaries"),
    };
    match &settings.store {
        Some(store) => info!("{contents}, kept in {store}"),
        None => info!("{contents}, in memory only: without --data they are lost at exit"),
    }
}
