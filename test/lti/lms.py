"""A small LMS around lti1p3platform, which makes and checks every LTI message. This file only stores and routes.

Its argument is the tool's URL, and it prints its own.
"""

import json
import sys
from html import escape
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from jwcrypto.jwk import JWK
from lti1p3platform.ltiplatform import LTI1P3PlatformConfAbstract
from lti1p3platform.membership import Context
from lti1p3platform.message_launch import LTIAdvantageMessageLaunchAbstract
from lti1p3platform.oidc_login import OIDCLoginAbstract
from lti1p3platform.registration import Registration
from lti1p3platform.request import Request
from lti1p3platform.response import generate_next_link
from lti1p3platform.score import UpdateScoreStatus
from lti1p3platform.service_connector import AssignmentsGradesService, NamesRoleProvisioningService

TOOL = sys.argv[1]
ROLE = "http://purl.imsglobal.org/vocab/lis/v2/membership#"
PEOPLE = {"teacher": ("Instructor", "The Teacher"), "nameless": ("Learner", None)}
PEOPLE.update({f"u{n}": ("Learner", f"Student {n}") for n in range(118)})
STORED = {"links": [], "columns": [], "scores": [], "rosterPages": 0}

# LTI's client-side storage, which the library leaves to its host.
STORAGE = """<script>const kept = {};
addEventListener("message", ({data, source, origin}) => {
  if (data.subject === "lti.put_data") kept[data.key] = data.value;
  const reply = {...data, subject: data.subject + ".response", value: kept[data.key]};
  setTimeout(() => source.postMessage(reply, origin), new URLSearchParams(location.search).get("delay"));
});</script>"""


class Platform(LTI1P3PlatformConfAbstract):
    def init_platform_config(self):
        key = JWK.generate(kty="RSA", size=2048)
        self._registration = (
            Registration()
            .set_iss(SITE)
            .set_client_id("client-1")
            .set_deployment_id("deployment-1")
            .set_oidc_login_url(f"{TOOL}/lti/login")
            .set_launch_url(f"{TOOL}/lti/launch")
            .set_deeplink_launch_url(f"{TOOL}/lti/launch")
            .set_tool_key_set_url(f"{TOOL}/lti/jwks")
            .set_platform_public_key(key.export_to_pem().decode())
            .set_platform_private_key(key.export_to_pem(True, None).decode())
        )

    def get_registration_by_params(self):
        return self._registration


class Incoming(Request):
    def build_metadata(self, request):
        body = request.rfile.read(int(request.headers.get("Content-Length", 0))).decode()
        query = dict(parse_qsl(urlsplit(request.path).query))
        return {
            "method": request.command,
            "headers": request.headers,
            "path": urlsplit(request.path).path,
            "get_data": {name: int(value) if name in ("page", "limit") else value for name, value in query.items()},
            "form_data": dict(parse_qsl(body)),
            "json": json.loads(body) if body.startswith("{") else None,
        }


class Login(OIDCLoginAbstract):
    def set_lti_message_hint(self, hint):
        self._lti_message_hint = hint

    def get_redirect(self, url):
        return url


class Launch(LTIAdvantageMessageLaunchAbstract):
    def prepare_launch(self, preflight_response):
        user, hint = preflight_response["login_hint"], preflight_response["lti_message_hint"]
        self.set_user_data(user, [ROLE + PEOPLE[user][0]], PEOPLE[user][1])
        self.set_launch_context_claim("course-1", None, "Statistics in the LMS", "STAT 101")
        self.set_nrps(f"{SITE}/members?limit=50")
        if hint == "pick":
            self.set_ags(f"{SITE}/columns")
            self.set_dl(f"{SITE}/picked", extra_data="opaque")
        else:
            self.set_ags(f"{SITE}/columns", STORED["columns"][int(hint)]["id"])
            self.set_resource_link_claim(f"link-{hint}")
            self.set_custom_parameters_claim(STORED["links"][int(hint)]["custom"])

    def render_launch_form(self, launch_data):
        fields = "".join(f'<input name="{key}" value="{escape(launch_data[key])}">' for key in ("state", "id_token"))
        fields += '<input name="lti_storage_target" value="_parent">'
        form = f'<form hidden method="post" action="{escape(launch_data["launch_url"])}">{fields}</form>'
        return f"{form}<script>document.forms[0].submit()</script>"


class Grades(AssignmentsGradesService):
    find_lineitem = update_lineitem = delete_lineitem = create_lineitem = None

    def find_lineitems(self, resource_id=None):
        return {"content": [item for item in STORED["columns"] if item["resourceId"] == resource_id], "has_next": False}

    def get_results(self, line_item_id, user_id=None):
        own = [score for score in STORED["scores"] if (score["column"], score["userId"]) == (line_item_id, user_id)]
        results = [
            {"userId": user_id, "resultScore": score.get("scoreGiven"), "resultMaximum": score.get("scoreMaximum")}
            for score in own[-1:]
        ]
        return {"content": results, "has_next": False}

    def update_score(self, line_item_id, score):
        STORED["scores"].append({**score, "column": line_item_id})
        return UpdateScoreStatus.SUCCESS


class Roster(NamesRoleProvisioningService):
    def get_context_by_id(self):
        return Context(id="course-1", label="STAT 101", title="Statistics in the LMS")

    def get_member_data_page(self, page=1, limit=None):
        STORED["rosterPages"] += 1
        members = [{"user_id": user, "roles": [ROLE + role], "name": name} for user, (role, name) in PEOPLE.items()]
        return {"content": members[(page - 1) * limit : page * limit], "has_next": page * limit < len(members)}


def course_page(request):
    login = Login(request, PLATFORM)
    login.set_lti_message_hint(request.get_data["link"])
    url = login.initiate_login(request.get_data["user"])
    if "storage" in request.get_data:
        url += "&lti_storage_target=_parent"
    return f'{STORAGE}<h1>The LMS</h1><iframe title="Tool" width="900" height="640" src="{escape(url)}"></iframe>'


def picked(request):
    for item in PLATFORM.validate_deeplinking_resp(request.form_data):
        STORED["links"].append(item)
        STORED["columns"].append({**item["lineItem"], "id": f"{SITE}/columns/{len(STORED['columns'])}"})
    return "<main>The link is added.</main>"


PLAIN = {
    "/course": course_page,
    "/picked": picked,
    "/auth": lambda request: Launch(request, PLATFORM).lti_launch(),
    "/token": lambda request: PLATFORM.get_access_token(request.form_data),
    "/keys": lambda request: PLATFORM.get_jwks(),
    "/stored": lambda request: STORED,
}


def service_reply(request):
    if request.path == "/members":
        roster = Roster(request, PLATFORM, f"{SITE}/members")
        return roster.handle_resp(roster.handle_get_members)
    grades = Grades(request, PLATFORM, f"{SITE}/columns")
    if request.path.endswith("/scores"):
        return grades.handle_resp(grades.handle_update_score, line_item_id=request.path.split("/")[2])
    if request.path.endswith("/results"):
        reply = grades.handle_resp(grades.handle_get_results, line_item_id=request.path.split("/")[2])
    else:
        reply = grades.handle_resp(grades.handle_get_lineitems)
    reply.result = reply.result and reply.result["content"]
    return reply


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        request, status, link = Incoming(self), 200, None
        if request.path in PLAIN:
            body = PLAIN[request.path](request)
        else:
            reply = service_reply(request)
            status, body = reply.code, reply.result
            link = isinstance(body, dict) and body.pop("next", None)
        self.send_response(status)
        self.send_header("Content-Type", "text/html" if isinstance(body, str) else "application/json")
        if link:
            self.send_header("Link", generate_next_link(link))
        self.end_headers()
        self.wfile.write((body if isinstance(body, str) else json.dumps(body)).encode())

    do_POST = do_GET


server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
# To a browser, localhost and 127.0.0.1 are two sites.
SITE = f"http://localhost:{server.server_port}"
PLATFORM = Platform()
print(SITE, flush=True)
server.serve_forever()
