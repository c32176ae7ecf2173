use std::collections::HashMap;
use std::io::{BufRead, BufReader, Cursor, Write};
use std::net::TcpListener;

use zip::write::SimpleFileOptions;

use super::*;

const TEMPLATES: &str = "Godot_v4.6.3-stable_export_templates.tpz";

fn zip_of(name: &str) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file(name, SimpleFileOptions::default().unix_permissions(0o755)).unwrap();
    zip.write_all(b"#!/bin/sh\necho 4.6.3.stable.official\n").unwrap();
    zip.finish().unwrap().into_inner()
}

/// A release on a loopback server that answers `requests` requests, after `tamper` has had its way.
fn serve(
    cache: &Path,
    os: &str,
    requests: usize,
    tamper: impl FnOnce(&Release, &mut HashMap<String, Vec<u8>>),
) -> Release {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let release = Release::new(
        &format!("http://{}", listener.local_addr().unwrap()),
        PINNED,
        cache,
        os,
        "x86_64",
    )
    .unwrap();
    let mut files = HashMap::from([
        (release.archive.clone(), zip_of(&release.program)),
        (TEMPLATES.into(), zip_of("templates/version.txt")),
    ]);
    let sums: String = files
        .iter()
        .map(|(name, bytes)| format!("{}  {name}\n", hex(&Sha512::digest(bytes))))
        .collect();
    files.insert(SUMS.into(), sums.into());
    tamper(&release, &mut files);
    std::thread::spawn(move || {
        for mut stream in listener.incoming().take(requests).map(Result::unwrap) {
            let head: Vec<String> = BufReader::new(&stream)
                .lines()
                .map(Result::unwrap)
                .take_while(|line| !line.is_empty())
                .collect();
            let name = head[0].split(' ').nth(1).unwrap().trim_start_matches("/4.6.3-stable/");
            let (status, body) =
                files.get(name).map_or(("404 Not Found", &[][..]), |body| ("200 OK", body));
            write!(
                stream,
                "HTTP/1.1 {status}\r\nContent-Length: {}\r\nConnection: close\r\n\r\n",
                body.len()
            )
            .unwrap();
            stream.write_all(body).unwrap();
        }
    });
    release
}

#[test]
fn each_platform_installs_its_program_and_templates_once() {
    for os in ["linux", "windows", "macos"] {
        let cache = tempfile::tempdir().unwrap();
        let release = serve(cache.path(), os, 4, |_, _| ());
        let templates =
            cache.path().join("godot-4.6.3/editor_data/export_templates/4.6.3.stable/version.txt");
        let program = release.install(false).unwrap();
        assert!(program.is_file() && !templates.exists());
        release.install(true).unwrap();
        assert!(templates.is_file());
        // The server has gone by now.
        assert_eq!(release.install(true).unwrap(), program);
        #[cfg(unix)]
        assert_ne!(
            std::os::unix::fs::PermissionsExt::mode(&program.metadata().unwrap().permissions())
                & 0o100,
            0
        );
    }
}

#[test]
fn a_bad_download_is_refused_by_its_cause_and_leaves_nothing() {
    type Tamper = fn(&Release, &mut HashMap<String, Vec<u8>>);
    let cases: [(Tamper, &str); 3] = [
        (|release, files| files.get_mut(&release.archive).unwrap()[40] ^= 1, "SHA-512"),
        (|_, files| files.get_mut(SUMS).unwrap().clear(), "does not list"),
        (|release, files| drop(files.remove(&release.archive)), "404"),
    ];
    for (tamper, cause) in cases {
        let cache = tempfile::tempdir().unwrap();
        let error =
            format!("{:#}", serve(cache.path(), "linux", 2, tamper).install(false).unwrap_err());
        assert!(error.contains(cause), "{error}");
        assert_eq!(fs::read_dir(cache.path()).unwrap().count(), 0);
    }
}
