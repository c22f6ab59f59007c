from django.db import models

from planning.accounts.models import User
from planning.plant.models import Area


class Upload(models.Model):
    """Files that wait between their preview and its confirmation."""

    area = models.ForeignKey(Area, models.CASCADE)
    created_by = models.ForeignKey(User, models.CASCADE)
    created_at = models.DateTimeField(auto_now_add=True)
    table = models.CharField(max_length=40, blank=True)
    unit = models.CharField(max_length=2, blank=True)


class UploadedFile(models.Model):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="files")
    name = models.CharField(max_length=255)
    content = models.BinaryField()

    class Meta:
        ordering = ["id"]
