//! From a request to a response.

use std::net::IpAddr;

use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::body::{Bytes, Incoming};
use hyper::header::{self, HeaderValue};
use hyper::{Method, Request, Response, StatusCode};

use super::workers::{Client, Refusal, Workers};
use super::{PATIENCE, guard};
use crate::answer::{Question, refusal};
use crate::page;

const JSON: &str = "application/json";
const POLICY: &str = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

pub(super) struct Routes {
    pub catalog: Bytes,
    pub workers: Workers,
    pub names: Vec<String>,
}

impl Routes {
    /// Answers a request of `client` that arrived at the address `local`.
    pub async fn respond(
        &self,
        request: Request<Incoming>,
        local: IpAddr,
        client: &Client,
    ) -> Response<Full<Bytes>> {
        let (status, media_type, body) = match self.route(request, local, client).await {
            Ok((media_type, body)) => (StatusCode::OK, media_type, body),
            Err((status, reason)) => (status, JSON, refusal(&reason).into()),
        };
        let mut response = Response::new(Full::new(body));
        *response.status_mut() = status;
        let headers = [
            (header::CONTENT_TYPE, media_type),
            (header::CONTENT_SECURITY_POLICY, POLICY),
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
            (header::CACHE_CONTROL, "no-cache"),
        ];
        response.headers_mut().extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
        response
    }

    async fn route(
        &self,
        request: Request<Incoming>,
        local: IpAddr,
        client: &Client,
    ) -> Result<(&'static str, Bytes), Refusal> {
        guard::check(request.headers(), local, &self.names)
            .map_err(|why| (StatusCode::FORBIDDEN, why.to_owned()))?;
        let name = match request.uri().path().trim_start_matches('/') {
            "" => "index.html",
            name => name,
        };
        match (request.method(), name) {
            (&Method::POST, "ask") => {
                let question = question(request.into_body()).await?;
                Ok((JSON, self.workers.ask(client, &question).await?.into()))
            }
            (&Method::GET | &Method::HEAD, "catalog") => Ok((JSON, self.catalog.clone())),
            (&Method::GET | &Method::HEAD, _) => match page::file(name) {
                Some(text) => Ok((page::media_type(name), text.into())),
                None => Err((StatusCode::NOT_FOUND, "there is no such page".to_owned())),
            },
            _ => Err((StatusCode::METHOD_NOT_ALLOWED, "use GET for a page, and POST for /ask".to_owned())),
        }
    }
}

/// The body, if it is a question of a size to take on.
async fn question(mut body: Incoming) -> Result<Bytes, Refusal> {
    let read = async {
        let read = Limited::new(&mut body, page::QUESTION_BYTES).collect().await;
        // A browser that is cut off while it sends reports a broken connection instead of our reason.
        while read.is_err() && body.frame().await.is_some_and(|frame| frame.is_ok()) {}
        read
    };
    let malformed = |error: &dyn std::fmt::Display| {
        (StatusCode::BAD_REQUEST, format!("the question is malformed: {error}"))
    };
    let bytes = match tokio::time::timeout(PATIENCE, read).await {
        Ok(Ok(body)) => body.to_bytes(),
        Ok(Err(error)) if error.is::<LengthLimitError>() => {
            return Err((StatusCode::PAYLOAD_TOO_LARGE, page::too_large()));
        }
        Ok(Err(error)) => return Err(malformed(&error)),
        Err(_) => {
            return Err((StatusCode::REQUEST_TIMEOUT, "the question took too long to arrive".to_owned()));
        }
    };
    serde_json::from_slice::<Question>(&bytes).map_err(|error| malformed(&error))?;
    Ok(bytes)
}
