"""DG sites, over REST."""

from core.api.views import EditableEndpoint
from core.web.forms import field_names
from registry.api.warned import WarnedSerializer
from registry.filters import SiteFilters
from registry.forms import SITE_SECTIONS
from registry.models import DGSite
from registry.permissions import ADD_DG_SITES, KEEP_DG_SITES, READ_DG_SITES
from registry.selectors.dg import RELATED
from registry.services import dg


class SiteSerializer(WarnedSerializer):
    class Meta:
        model = DGSite
        fields = ("id", "provider", *field_names(SITE_SECTIONS), "warnings")


class SiteEndpoint(EditableEndpoint):
    """A DSP's unregistered DG sites. Load many at once through `uploads`."""

    model = DGSite
    serializer_class = SiteSerializer
    filterset_class = SiteFilters
    related = RELATED
    save = dg.save
    permission = READ_DG_SITES
    permissions = {"create": ADD_DG_SITES, "partial_update": KEEP_DG_SITES}
